"""`gaugectl cert`: the clients' certificates, which a running controller follows at once, and the server's own."""

import argparse
import json
import os
import re
import sys
from pathlib import Path

from controller.cli.audit import audited
from controller.core.errors import InputError, NotFound, OutOfRange, Problem
from controller.core.text import narrow, printable, quoted
from controller.core.times import format_moment
from controller.opcua.security.certificates import Certificate, read_chain
from controller.opcua.security.identity import Identity, IdentityFiles, make_identity, read_identity, warn_of_faults
from controller.opcua.security.trust import TrustList
from controller.station.settings.plant import Plant, load_plant

_SHORTEST_PREFIX = 8


def list_certificates(args: argparse.Namespace) -> int:
    data = load_plant(args.plant).data
    lists, own = TrustList(data), IdentityFiles(data).public
    groups = {
        "server": {own: read_chain(own)[0]} if own.exists() else {},
        "trusted": lists.trusted.certificates(),
        "rejected": lists.rejected.certificates(),
    }
    for state, certificates in groups.items():
        for file, certificate in certificates.items():
            print(_as_json(state, file, certificate) if args.json else _as_line(state, certificate))
    for file in lists.trusted.files().keys() - groups["trusted"].keys():
        print(f"{printable(str(file))} is not a certificate, and is ignored.", file=sys.stderr)
    if not any(groups.values()):
        print("There are no certificates yet. The server makes its own when it first starts.", file=sys.stderr)
    return 0


def trust(args: argparse.Namespace) -> int:
    data = load_plant(args.plant).data
    lists = TrustList(data)
    certificate = _find(args.certificate, lists)
    with audited(data, "cert trust", certificate.thumbprint, certificate.name):
        if fault := certificate.fault:
            raise OutOfRange(f"the certificate of '{certificate.name}' cannot be used: {fault}. Have another made")
        lists.trust(certificate)
    print(_as_line("trusted", certificate))
    return 0


def remove(args: argparse.Namespace) -> int:
    data = load_plant(args.plant).data
    lists = TrustList(data)
    certificate = _find(args.certificate, lists)
    with audited(data, "cert remove", certificate.thumbprint, certificate.name):
        if certificate not in _listed(lists):
            raise NotFound(f"the certificate of '{certificate.name}' is in neither list. See 'gaugectl cert list'")
        lists.remove(certificate)
    print(_as_line("removed", certificate))
    return 0


def install(args: argparse.Namespace) -> int:
    return _replace_identity(load_plant(args.plant), read_identity(args.certificate, args.key), "cert install")


def renew(args: argparse.Namespace) -> int:
    plant = load_plant(args.plant)
    return _replace_identity(plant, make_identity(plant.name, plant.opcua), "cert renew")


def _replace_identity(plant: Plant, identity: Identity, action: str) -> int:
    files, certificate = IdentityFiles(plant.data), identity.certificate
    with audited(plant.data, action, certificate.thumbprint, certificate.name):
        files.save(identity)
    warn_of_faults(certificate, plant.opcua)
    print(_as_line("server", certificate))
    print(f"The server uses it from its next start. Clients must then trust {files.public}.")
    return 0


def _listed(lists: TrustList) -> set[Certificate]:
    return {*lists.trusted.certificates().values(), *lists.rejected.certificates().values()}


def _find(written: str, lists: TrustList) -> Certificate:
    """By file, or by thumbprint as any tool shows it: in either case, with colons or spaces, or only its start."""
    prefix = re.sub(r"[\s:\u200e]", "", narrow(written)).lower()
    if os.path.isfile(written) or not re.fullmatch(r"[0-9a-f]+", prefix):  # noqa: PTH113 (Path raises on a long name)
        return read_chain(Path(written))[0]
    found = [certificate for certificate in _listed(lists) if certificate.thumbprint.startswith(prefix)]
    if not found:
        remedy = "Let the client try to connect, then see 'gaugectl cert list'"
        raise NotFound(f"no certificate has the thumbprint {quoted(written)}. {remedy}")
    if len(found) > 1 or len(prefix) < _SHORTEST_PREFIX:
        raise InputError(Problem(f"{quoted(written)} is too short to name one certificate", "Give more digits."))
    return found[0]


def _as_line(state: str, certificate: Certificate) -> str:
    uri = printable(certificate.uris[0][:200]) if certificate.uris else "-"
    line = f"{state:8}  {certificate.thumbprint}  until {certificate.expires:%Y-%m-%d}  {certificate.name}  {uri}"
    return f"{line}  ({certificate.fault})" if certificate.fault else line


def _as_json(state: str, file: Path, certificate: Certificate) -> str:
    described = {
        "state": state,
        "thumbprint": certificate.thumbprint,
        "name": certificate.name,
        "uri": certificate.uris[0] if certificate.uris else None,
        "expires": format_moment(certificate.expires),
        "fault": certificate.fault or None,
        "file": str(file),
    }
    return json.dumps(described)
