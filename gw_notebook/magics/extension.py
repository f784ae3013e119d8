"""The IPython side of the magics: registration, defaults, errors and warnings."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from IPython.core.error import UsageError
from IPython.core.magic import Magics, magics_class, needs_local_scope, no_var_expand
from traitlets import Bool, Enum, Int, TraitError, Unicode, validate

from ..errors import GWError, GWWarning, check_choice, warn
from ..runtime.compilers import start_if_cold
from ..runtime.progress import forget_partial_result
from .commands import COMMANDS
from .completion import register_completer
from .display import display_with, register_formatters
from .options import OPTIONS, separate
from .spelling import in_flags
from .words import split

PARTIAL = "gw_partial"


@magics_class
class GWMagics(Magics):
    """Defaults of the gw_notebook magics: ``%config GWMagics.effort = "thorough"``."""

    effort = Enum(OPTIONS["effort"].words, "balanced", help="Default --effort.").tag(config=True)
    seed = Int(0, min=0, help="Default --seed.").tag(config=True)
    relation = Unicode("adjacency", help="Default --relation; commas separate steps.").tag(
        config=True
    )
    measure = Unicode(None, allow_none=True, help="Default --measure.").tag(config=True)
    steps = Int(None, min=2, allow_none=True, help="Default --steps.").tag(config=True)
    n_jobs = Int(None, allow_none=True, help="Default --jobs.").tag(config=True)
    quiet = Bool(False, help="Default --quiet.").tag(config=True)
    view = Enum(OPTIONS["view"].words[:5], None, allow_none=True, help="Default --view.").tag(
        config=True
    )

    @validate("relation")
    def _check_relation(self, proposal: Any) -> str:
        try:
            for name in proposal["value"].split(","):
                check_choice("relation", name.strip(), OPTIONS["relation"].words)
        except GWError as error:
            raise TraitError(str(error)) from None
        return proposal["value"]

    def __init__(self, shell: Any) -> None:
        super().__init__(shell)
        for name, command in COMMANDS.items():
            magic = self._magic(name)
            self.magics["line"][name] = magic
            if not command.arguments:
                self.magics["cell"][name] = magic

    def _magic(self, name: str) -> Callable[..., Any]:
        def magic(
            line: str, cell: str | None = None, local_ns: dict[str, Any] | None = None
        ) -> Any:
            title = f"%{name}" if cell is None else f"%%{name}"
            try:
                with _short_warnings(title, name):
                    return self._run(name, line, cell, local_ns or {})
            except GWError as error:
                raise UsageError(f"{title}: {in_flags(str(error), name)}") from None

        magic.__name__ = magic.__qualname__ = name
        magic.__doc__ = COMMANDS[name].help(name)
        decorated: Callable[..., Any] = no_var_expand(needs_local_scope(magic))
        return decorated

    def _run(self, name: str, line: str, cell: str | None, local_ns: dict[str, Any]) -> Any:
        command, parsed = COMMANDS[name], split(line)
        words, texts = separate(parsed.words, command.options)
        if "help" in texts:
            print(command.help(name), end="")
            return None
        from .binding import bind
        from .run import prepare

        continued = texts.get("init") == PARTIAL
        shell: Any = self.shell
        # One merged copy: comprehensions see the locals, and nothing leaks into user variables.
        namespace = {**shell.user_ns, **local_ns}
        defaults = {key: getattr(self, key) for key in self.trait_names(config=True)}
        try:
            call = prepare(command, words, texts, cell, namespace, defaults)
            result = call()
        except KeyboardInterrupt as interrupt:
            message = "" if command.arguments else self._keep(interrupt, continued)
            brief: Any = KeyboardInterrupt(message)
            brief._render_traceback_ = lambda: [f"Interrupted. {message}".strip()]
            raise brief from None
        try:
            display_with(shell, result, call.display)
        except GWError as error:
            if command.arguments:
                raise
            warn(f"{in_flags(str(error), name)} The usual view is shown.")  # keeps long work
        if call.name is not None:
            bind(call.name, result, cell or "", namespace, shell.user_ns)
        return (
            None if parsed.silenced and (cell is not None or self._stands_alone(line)) else result
        )

    def _keep(self, interrupt: KeyboardInterrupt, continued: bool) -> str:
        """Bind the job's result so far, and never leave another job's in its place."""
        shell: Any = self.shell
        if hasattr(interrupt, "result"):
            shell.user_ns[PARTIAL] = interrupt.result
        elif not continued:
            shell.user_ns.pop(PARTIAL, None)
            forget_partial_result()
            return "There is no result yet."
        return f"The best result so far is in {PARTIAL}. Continue with --init {PARTIAL}."

    def _stands_alone(self, line: str) -> bool:
        """Whether the magic is a statement of its own, so that nothing receives its value."""
        shell: Any = self.shell
        running = shell.displayhook.exec_result
        source = running.info.raw_cell if running else ""
        return re.search(rf"^\s*%gw_\w+\s+{re.escape(line.strip())}\s*$", source, re.M) is not None


def load(shell: Any) -> None:
    shell.configurables[:] = [c for c in shell.configurables if type(c).__name__ != "GWMagics"]
    shell.register_magics(GWMagics(shell))
    register_completer(shell)
    register_formatters(shell)
    start_if_cold()


@contextmanager
def _short_warnings(title: str, name: str) -> Iterator[None]:
    """Show our warnings as coming from the magic, not from a line of IPython's source."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", GWWarning)
            yield
    finally:
        for each in {str(w.message): w for w in caught}.values():
            ours = issubclass(each.category, GWWarning)
            place = (title, 1) if ours else (each.filename, each.lineno)
            message = in_flags(str(each.message), name) if ours else each.message
            warnings.warn_explicit(message, each.category, *place)
