"""Sets up a node-opcua client for node/connect.js."""

import json

from tests.opcua.credentials import PASSWORD, application, enrol, trust


def node_login(url, data, user="engineer", role=None, *, policy="Basic256Sha256", trusted=True, password=PASSWORD):
    """The argument for `connect` or `withSession`. Enrols the user, and trusts the client's certificate."""
    app, pki = application("node"), data.parent / "node-pki"
    for file, content in (("own/private/private_key.pem", app.key_bytes()), ("own/certs/client.pem", app.pem)):
        (pki / file).parent.mkdir(parents=True, exist_ok=True)
        (pki / file).write_bytes(content)
    if user:
        enrol(data, user, role)
    if trusted:
        trust(data, app)
    login = {"url": url, "pki": str(pki), "uri": app.uri, "policy": policy, "user": user, "password": password}
    return json.dumps(login)
