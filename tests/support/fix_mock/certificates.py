"""A throwaway authority, and its certificate for a gateway on loopback."""

from pathlib import Path

import trustme


class Certificates:
    def __init__(self, folder: Path, name: str = "127.0.0.1") -> None:
        self.authority = folder / "ca.pem"
        self.certificate, self.key = folder / "gateway.pem", folder / "gateway.key"
        authority = trustme.CA(key_type=trustme.KeyType.RSA)
        issued = authority.issue_cert(name, key_type=trustme.KeyType.RSA)
        authority.cert_pem.write_to_path(self.authority)
        issued.cert_chain_pems[0].write_to_path(self.certificate)
        issued.private_key_pem.write_to_path(self.key)
