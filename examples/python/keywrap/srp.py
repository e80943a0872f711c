"""The formulas of SRP-6a: spec/srp.md. The powers do not run in constant time."""

import hmac
import secrets
from typing import NamedTuple

from .errors import require, require_size
from .primitives import sha256

try:
    from gmpy2 import powmod
except ImportError:  # it only saves time
    powmod = pow

N = int(
    "ac6bdb41324a9a9bf166de5e1389582faf72b6651987ee07fc3192943db56050"
    "a37329cbb4a099ed8193e0757767a13dd52312ab4b03310dcd7f48a9da04fd50"
    "e8083969edb767b0cf6095179a163ab3661a05fbd5faaae82918a9962f0b93b8"
    "55f97993ec975eeaa80d740adbf4ff747359d041d5c33ea71d281e446b14773b"
    "ca97b43a23fb801676bd207a436c6481f1d2b9078717461a5b9d32e688f87748"
    "544523b524b0d57d5ea77a2775d2ecfa032cfbdbf52fb3786160279004e57ae6"
    "af874e7303ce53299ccc041c7bc308d82a5698f3a8d0c38271ae35f8e9dbfbb6"
    "94b5c803d89f7ae435de236d525f54759b65e372fcd68ef20fa7111f9e4aff73",
    16,
)
G = 2


def _pad(number: int) -> bytes:
    return number.to_bytes(256, "big")


def _power(base: int, exponent: int) -> int:
    return int(powmod(base, exponent, N))


def _number(*parts: bytes) -> int:
    return int.from_bytes(b"".join(parts), "big")


_MULTIPLIERS = {"srp-rfc5054": _number(sha256(_pad(N), _pad(G))), "srp-plain-k": _number(sha256(_pad(N), b"\x02"))}
_GROUP_HASH = bytes(left ^ right for left, right in zip(sha256(_pad(N)), sha256(b"\x02")))
METHODS = tuple(_MULTIPLIERS)


class Proofs(NamedTuple):
    key: bytes
    m1: bytes
    m2: bytes


def fresh_exponent() -> bytes:
    return secrets.token_bytes(32)


def check_public(name: str, value: bytes) -> bytes:
    require(len(value) == 256 and 0 < _number(value) < N, f"{name} is not 256 bytes between 1 and N - 1")
    return value


def check_verifier(v: bytes) -> bytes:
    require(1 < _number(v) < N - 1, "v is not above 1 and below N - 1")
    return v


def _multiplier(method: str) -> int:
    require(method in METHODS, f"{method!r} is not an SRP method")
    return _MULTIPLIERS[method]


def _private_key(account_id: str, srp_pw: bytes, salt: bytes) -> int:
    require_size(32, SRPpw=srp_pw, s=salt)
    return _number(sha256(salt, sha256(f"{account_id}:{srp_pw.hex()}".encode())))


def _proofs(account_id: str, salt: bytes, public_a: bytes, public_b: bytes, shared: int) -> Proofs:
    key = sha256(_pad(shared))
    m1 = sha256(_GROUP_HASH, sha256(account_id.encode()), salt, public_a, public_b, key)
    return Proofs(key, m1, sha256(public_a, m1, key))


def verifier(account_id: str, srp_pw: bytes, salt: bytes) -> bytes:
    return _pad(_power(G, _private_key(account_id, srp_pw, salt)))


def client_finish(
    method: str, account_id: str, srp_pw: bytes, salt: bytes, a: bytes, public_b: bytes
) -> tuple[bytes, Proofs]:
    """Returns A with the proofs."""
    check_public("B", public_b)
    x = _private_key(account_id, srp_pw, salt)
    public_a = _pad(_power(G, _number(a)))
    u = _number(sha256(public_a, public_b))
    require(u != 0, "u is 0")
    base = (_number(public_b) - _multiplier(method) * _power(G, x)) % N
    return public_a, _proofs(account_id, salt, public_a, public_b, _power(base, _number(a) + u * x))


class ServerHandshake:
    def __init__(self, method: str, account_id: str, salt: bytes, v: bytes, b: bytes) -> None:
        require_size(32, s=salt)
        require_size(256, v=v)
        self._account_id, self._salt, self._v, self._b = account_id, salt, _number(v), _number(b)
        self.public_b = _pad((_multiplier(method) * self._v + _power(G, self._b)) % N)

    def finish(self, public_a: bytes, m1: bytes) -> Proofs:
        check_public("A", public_a)
        u = _number(sha256(public_a, self.public_b))
        shared = _power(_number(public_a) * _power(self._v, u), self._b)
        proofs = _proofs(self._account_id, self._salt, public_a, self.public_b, shared)
        require(hmac.compare_digest(proofs.m1, m1), "M1 is wrong")
        return proofs
