"""Join ES modules into one, in which each keeps a scope of its own."""

from __future__ import annotations

import re
from collections.abc import Callable

from ..errors import GWError

# The one name that the joined script declares: each module's exports, by its file's name.
REGISTRY = "gwModules"

NAME = r"[A-Za-z_$][\w$]*"
NOT_CODE = re.compile(
    r"""//.*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[\s\S]|[^`\\])*`"""
)
KEYWORD = re.compile(r"(?<![\w$.])(?:import|export)(?![\w$]|\s*:)")
BINDING = re.compile(rf"({NAME})(?:\s+as\s+({NAME}))?")
IMPORT = re.compile(
    rf"^import \{{(?P<names>(?:\s*{BINDING.pattern}\s*(?:,|(?=\}})))*)\s*\}}"
    r' from "\./(?P<file>[\w-]+\.js)";',
    re.MULTILINE,
)
# Not `let` or `var`: importers get a copy, and would miss a later assignment.
EXPORT = re.compile(rf"^export (?=(?:const|class|(?:async )?function\*?) ({NAME}))", re.MULTILINE)
DEFAULT = re.compile(r"^export default (?=\{)", re.MULTILINE)
SUPPORTED = (
    'Start a line with `import { a, b as c } from "./file.js";`, with `export` and one const, '
    "function or class, or, in the entry module, with `export default {`."
)


def join_modules(entry: str, read: Callable[[str], str]) -> str:
    """The entry module and all that it needs, as one module with the entry's default export."""
    exports: dict[str, list[str]] = {}
    scopes: list[str] = []

    def add(file: str, importers: tuple[str, ...]) -> None:
        if file in importers:
            circle = " → ".join([*importers, file])
            raise GWError(f"{circle}: the imports form a circle. Move the shared part to a file.")
        if file in exports:
            return
        try:
            source = read(file)
        except FileNotFoundError:
            chain = " → ".join([*importers, file])
            raise GWError(f"{chain}: there is no such module. Correct the import.") from None

        imports, own, body, done = [], {}, "", 0
        code = NOT_CODE.sub(lambda text: " " * len(text[0]), source)
        for start in (keyword.start() for keyword in KEYWORD.finditer(code)):
            body += source[done:start]
            if found := IMPORT.match(source, start):
                add(found["file"], (*importers, file))
                imports.append(
                    _import_line(found, exports[found["file"]], _place(file, source, start))
                )
            elif found := EXPORT.match(source, start):
                own[found[1]] = found[1]
            elif file == entry and (found := DEFAULT.match(source, start)):
                own["default"] = "default: gwDefault"
                body += "const gwDefault = "
            else:
                raise GWError(
                    f"{_place(file, source, start)}: this form is not supported. {SUPPORTED}"
                )
            done = found.end()
        exports[file] = list(own)
        scopes.append(
            f'{REGISTRY}["{file}"] = (() => {{\n{"".join(imports)}{body}{source[done:]}\n'
            f"return {{ {', '.join(own.values())} }};\n}})();\n"
        )

    add(entry, ())
    last = f'export default {REGISTRY}["{entry}"].default;\n'
    return "".join([f"const {REGISTRY} = {{}};\n", *scopes, last])


def _import_line(statement: re.Match[str], exported: list[str], place: str) -> str:
    bindings = []
    for name, alias in BINDING.findall(statement["names"]):
        if name not in exported:
            raise GWError(
                f"{place}: {statement['file']} does not export {name}. "
                "Give it an `export` statement of its own."
            )
        bindings.append(f"{name}: {alias}" if alias else name)
    return f'const {{ {", ".join(bindings)} }} = {REGISTRY}["{statement["file"]}"];\n'


def _place(file: str, source: str, offset: int) -> str:
    number = source.count("\n", 0, offset)
    line = source.split("\n")[number].strip()
    return f"{file}, line {number + 1} ({line})"
