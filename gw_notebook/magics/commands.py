"""What each magic is: its arguments, its options and the function that it calls."""

from __future__ import annotations

from typing import NamedTuple

from .options import describe

INPUT = ("relation", "measure")
SEARCH = ("effort", "seed")
DISPLAY = ("t", "steps", "view")


class Command(NamedTuple):
    """One magic.

    Attributes:
        function: the public function that does the work.
        arguments: the names of its networks; empty if it takes a collection, and so a cell.
    """

    function: str
    summary: str
    arguments: tuple[str, ...]
    own_options: tuple[str, ...]
    example: str

    @property
    def options(self) -> tuple[str, ...]:
        return (*self.own_options, *INPUT, *SEARCH, "help")

    def help(self, name: str) -> str:
        if self.arguments:
            usage = f"  %{name} {' '.join(self.arguments)} [options]"
            about = "A network is any Python expression."
        else:
            usage = f"  %%{name} [NAME] [options]\n  %{name} NETWORKS... [options]"
            about = (
                "Each line of the cell is an expression: a network, or a collection of them.\n"
                "The result is bound to NAME."
            )
        example = "\n".join(f"  {line}" for line in self.example.splitlines())
        return (
            f"{self.summary}\n\nUsage:\n{usage}\n\n{about}\n"
            f"In Python: gw_notebook.{self.function}. Set defaults with %config GWMagics.\n\n"
            f"Options:\n{describe(self.options)}\n\nExample:\n{example}\n"
        )


COMMANDS = {
    "gw_geodesic": Command(
        "geodesic",
        "Show and return the geodesic from one network to another.",
        ("X", "Y"),
        (*DISPLAY, "init"),
        "g = %gw_geodesic nx.path_graph(5) nx.star_graph(7) --relation shortest_path",
    ),
    "gw_align": Command(
        "align",
        "Show and return the coupling between two networks.",
        ("X", "Y"),
        ("view", "init"),
        "a = %gw_align brains[0] brains[1] --effort thorough",
    ),
    "gw_distance": Command(
        "distance",
        "Return the Gromov-Wasserstein distance between two networks.",
        ("X", "Y"),
        ("init",),
        "d = %gw_distance A A[:5, :5]",
    ),
    "gw_mean": Command(
        "frechet_mean",
        "Show and return the Fréchet mean of networks.",
        (),
        ("size", "max_size", "init", "weight", "max_iter", "tol", "view"),
        "%%gw_mean avg --size 20\nbrains[:10]\natlas --weight 2",
    ),
}
