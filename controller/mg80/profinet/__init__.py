"""The link to an MG80-PN. The bus itself is run by a process of its own, the only place that imports profinet-py."""
