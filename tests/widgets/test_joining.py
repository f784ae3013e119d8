import pytest

import gw_notebook as gw
from gw_notebook.widgets.joining import join_modules


def joined(**sources):
    def read(file):
        if file[:-3] not in sources:
            raise FileNotFoundError(file)
        return sources[file[:-3]]

    return join_modules("main.js", read)


def test_each_module_has_its_own_scope(browser):
    script = joined(
        a='const own = 1, hidden = 0; // export it?\nexport const get = () => own + " import";',
        b='import { get as first } from "./a.js";\nconst own = 2;\n'
        "export function get() { return [first(), own]; }",
        main='import {\n  get,\n} from "./b.js";\nconst own = 3;\n'
        "export default { values: [...get(), own, typeof hidden, typeof first] };",
    )
    page = browser.new_page()
    values = page.evaluate(
        "async text => (await import('data:text/javascript,' + encodeURIComponent(text)))"
        ".default.values",
        script,
    )
    page.close()
    assert values == ["1 import", 2, 3, "undefined", "undefined"]


@pytest.mark.parametrize(
    "line",
    ['import a from "./a.js";', 'import * as a from "./a.js";', 'import "./a.js";',
     'import { a } from "d3";', 'import { a } from "../a.js";', 'const a = import("./a.js");',
     "const here = import.meta.url;", "export { a };", 'export * from "./a.js";',
     "export let a = 1;", "export const { a } = {};", "export default {};",
     "const a = 1; export const b = 2;"],
)  # fmt: skip
def test_an_unsupported_form_is_an_error(line):
    with pytest.raises(gw.GWError, match=r"b\.js, line 2 .*not supported") as caught:
        joined(main='import {} from "./b.js";', a="export const a = 1;", b=f"// b\n{line}")
    assert line in str(caught.value)


@pytest.mark.parametrize(
    ("others", "message"),
    [
        ({}, "main.js → a.js: there is no such module"),
        ({"a": "export const first = 1, a = 2;"}, "line 1 .* a.js does not export a"),
        ({"a": 'import {} from "./main.js";'}, "main.js → a.js → main.js: .* circle"),
    ],
)
def test_an_import_that_cannot_be_met_is_an_error(others, message):
    with pytest.raises(gw.GWError, match=message):
        joined(main='import { a } from "./a.js";', **others)
