import pytest

from braess_core.web import create_app
from tests.support.servers import lane_body, lane_reply


@pytest.fixture
def make_client(monkeypatch):
    def make(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(name, value)
        client = create_app().server.test_client()

        def lane(name, **request):
            response = client.post("/_dash-update-component", json=lane_body(name, **request))
            return lane_reply(name, response.data)

        client.lane = lane
        return client

    return make


@pytest.fixture
def client(make_client):
    return make_client()
