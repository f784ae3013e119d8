"""The graph attributes that `save` writes in GraphML, and `read` looks for."""

# Marks the files of `save`, in which the nodes' "mass" is the measure.
MARK = "gw_notebook"
# In those files: the steps that the network has had, and the node attributes that are JSON text.
PREPARATION, AS_JSON = "gw_notebook_preparation", "gw_notebook_json"
