"""An adapter for the SRP of wolfCrypt (Debian: libwolfssl-dev), through ctypes."""

import argparse
import ctypes
import ctypes.util
import json
import sys

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--prime", help="N in hex; the default is the 2048-bit prime of RFC 5054")
parser.add_argument("--generator", default="02")
parser.add_argument("--hash", default="SHA-256", choices=["SHA-1", "SHA-256", "SHA-384", "SHA-512"])
options = parser.parse_args()

# The library has no groups of its own.
N = options.prime or (
    "ac6bdb41324a9a9bf166de5e1389582faf72b6651987ee07fc3192943db56050"
    "a37329cbb4a099ed8193e0757767a13dd52312ab4b03310dcd7f48a9da04fd50"
    "e8083969edb767b0cf6095179a163ab3661a05fbd5faaae82918a9962f0b93b8"
    "55f97993ec975eeaa80d740adbf4ff747359d041d5c33ea71d281e446b14773b"
    "ca97b43a23fb801676bd207a436c6481f1d2b9078717461a5b9d32e688f87748"
    "544523b524b0d57d5ea77a2775d2ecfa032cfbdbf52fb3786160279004e57ae6"
    "af874e7303ce53299ccc041c7bc308d82a5698f3a8d0c38271ae35f8e9dbfbb6"
    "94b5c803d89f7ae435de236d525f54759b65e372fcd68ef20fa7111f9e4aff73"
)
HASH_TYPE = {"SHA-1": 1, "SHA-256": 2, "SHA-384": 3, "SHA-512": 4}[options.hash]
CLIENT, SERVER = 0, 1
# SRP_VERIFY_E and SRP_BAD_KEY_E, BUFFER_E for a proof of the wrong length, BAD_FUNC_ARG for a key wider than N.
REFUSALS = {-219, -220, -132, -173}
# More than any build's `Srp` needs. Its layout depends on the build, so K stays inside.
STATE_BYTES = 1 << 17

wolfssl = ctypes.CDLL(ctypes.util.find_library("wolfssl") or sys.exit("libwolfssl is not installed"))
wolfssl.wolfSSL_lib_version.restype = ctypes.c_char_p


class Refused(Exception):
    pass


class Srp:
    def __init__(self, side, I, s):
        self.state = ctypes.create_string_buffer(STATE_BYTES)
        self.call("Init", HASH_TYPE, side)
        self.give("SetUsername", I.encode())
        self.give("SetParams", bytes.fromhex(N), bytes.fromhex(options.generator), bytes.fromhex(s))

    def __del__(self):
        wolfssl.wc_SrpTerm(self.state)

    def call(self, name, *arguments):
        status = getattr(wolfssl, f"wc_Srp{name}")(self.state, *arguments)
        if status:
            raise (Refused if status in REFUSALS else RuntimeError)(f"wc_Srp{name} gave {status}")

    def give(self, name, *values):
        self.call(name, *[part for value in values for part in (value, len(value))])

    def take(self, name):
        value, size = ctypes.create_string_buffer(1024), ctypes.c_uint32(1024)
        self.call(name, value, ctypes.byref(size))
        return value.raw[:size.value]


def client_of(I, P, s):
    client = Srp(CLIENT, I, s)
    client.give("SetPassword", P.encode())
    return client


class Adapter:
    def hello(self):
        ops = [op for op in vars(Adapter) if op[0] != "_"]
        group = {"N": N, "g": options.generator}
        return {"name": "wolfSSL", "version": wolfssl.wolfSSL_lib_version().decode(), "ops": ops, "group": group}

    def register(self, I, P, s):
        return {"v": client_of(I, P, s).take("GetVerifier").hex()}

    def clientStart(self, I, P, s):
        self.client = client_of(I, P, s)
        self.A = self.client.take("GetPublic")
        return {"A": self.A.hex()}

    def clientProve(self, I, P, s, B):
        self.client.give("ComputeKey", self.A, bytes.fromhex(B))
        return {"A": self.A.hex(), "M1": self.client.take("GetProof").hex()}

    def clientVerify(self, M2):
        self.client.give("VerifyPeersProof", bytes.fromhex(M2))
        return {}

    def serverStart(self, I, s, v):
        self.server = Srp(SERVER, I, s)
        self.server.give("SetVerifier", bytes.fromhex(v))
        self.B = self.server.take("GetPublic")
        return {"B": self.B.hex()}

    def serverVerify(self, A, M1, context=None):
        self.server.give("ComputeKey", bytes.fromhex(A), self.B)
        self.server.give("VerifyPeersProof", bytes.fromhex(M1))
        return {"M2": self.server.take("GetProof").hex()}


adapter = Adapter()
for line in sys.stdin:
    request = json.loads(line)
    answer = {"id": request.pop("id")}
    try:
        answer["result"] = getattr(adapter, request.pop("op"))(**request)
    except Exception as error:
        answer["error"] = {"code": "refused" if isinstance(error, Refused) else "internal", "message": str(error)}
    print(json.dumps(answer), flush=True)
