"""Tab completion of options, their choices and variable names."""

from __future__ import annotations

import re
from typing import Any

from IPython.core.completer import CompletionContext, SimpleCompletion, context_matcher

from .commands import COMMANDS, FILE, INPUT
from .options import OPTIONS, flag

IDENTIFIER = "gw_notebook.magics"
MAGIC = re.compile(r"(?:^|[\s=])%{1,2}(gw_\w+)\s")


def register_completer(shell: Any) -> None:
    def complete(context: CompletionContext) -> Any:
        found, exclusive = _candidates(context, shell.user_ns)
        return {
            "completions": [SimpleCompletion(text, type="param") for text in found],
            "suppress": exclusive and bool(found),
        }

    matchers = shell.Completer.custom_matchers
    matchers[:] = [m for m in matchers if getattr(m, "matcher_identifier", "") != IDENTIFIER]
    matchers.append(context_matcher(identifier=IDENTIFIER, priority=10)(complete))


def _candidates(context: CompletionContext, namespace: dict[str, Any]) -> tuple[list[str], bool]:
    """What may stand at the cursor, and whether nothing else may."""
    line, token = context.text_until_cursor, context.token
    on_line = MAGIC.search(line)
    match = on_line or re.match(r"\s*%%(gw_\w+)\s", context.full_text)
    if match is None or match[1] not in COMMANDS:
        return [], False
    allowed = COMMANDS[match[1]].options
    if on_line is None:
        allowed = tuple(name for name in allowed if name in INPUT + FILE)
    previous, word = ["", *re.split(r"\s+|(?<=\w)=", line)][-2:]
    choices = {flag(name): OPTIONS[name].words for name in allowed}
    if word.startswith("-"):
        words, exclusive = list(choices), True
    elif choices.get(previous):
        words, exclusive = list(choices[previous]), True
    else:
        words, exclusive = sorted(name for name in namespace if not name.startswith("_")), False
        word = token
    # IPython replaces its own token, which may begin after a dash.
    skip = len(word) - len(token)
    return [each[skip:] for each in words if each.startswith(word)], exclusive
