import pytest
import pytest_lsp
from editor import Editor
from support import HUBLINT


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=[HUBLINT, "server"]))
async def client(lsp_client: pytest_lsp.LanguageClient):
    yield
    if lsp_client.capabilities is None:
        # A test that failed before `initialize` gets no shutdown from pytest-lsp, which would then wait for ever.
        lsp_client.exit(None)
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client):
    return Editor(client)
