import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config


@pytest.fixture
def shell():
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    shell.display_formatter.active_types = ["text/plain"]
    shell.run_cell(
        "%load_ext gw_notebook\n"
        "import networkx as nx, numpy as np, gw_notebook as gw\n"
        "A, B = np.arange(36.0).reshape(6, 6) ** 0.5, np.eye(3)\n"
        "nets, d = [A, B], {'a b': A, 'c': B}"
    ).raise_error()
    yield shell
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


@pytest.fixture
def run(shell):
    def run(code):
        outcome = shell.run_cell(code, store_history=True)
        outcome.raise_error()
        return outcome.result

    return run
