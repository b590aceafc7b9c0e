from tests.opcua.probes import bench, client, probes  # noqa: F401
