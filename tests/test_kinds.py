"""What every kind of result can do."""

import pickle

import examples
import pytest
from oracles import assert_same

import gw_notebook as gw


@pytest.mark.parametrize("name", examples.NAMES)
@pytest.mark.parametrize("results", [examples.results, examples.fused_results])
def test_a_result_can_be_printed_stored_shown_and_exported(name, results, tmp_path, shell):
    result = results()[name]
    assert type(result) is getattr(gw, name)
    assert repr(result).startswith(f"<{name}") and "\n" not in repr(result)

    assert_same(pickle.loads(pickle.dumps(result)), result)
    assert_same(gw.load(gw.save(result, tmp_path / "result.npz")), result)

    assert gw.plot(result)._repr_png_().startswith(b"\x89PNG")
    widget = gw.show(result)
    assert repr(widget) == repr(result) and isinstance(widget.network, gw.Network)
    assert shell.display_formatter.mimebundle_formatter.lookup(result)

    page = gw.export_html(widget, tmp_path / "page.html").read_text(encoding="utf-8")
    assert f'"kind": "{widget._data["kind"]}"' in page and "<img src=x" not in page
    widget.close()
