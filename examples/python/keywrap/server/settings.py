"""The server's fixed choices, and its configuration from the environment."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

ISSUER = "localhost"
HANDSHAKE_SECONDS = 180
LOGIN_SECONDS = 7200
CODE_SECONDS = 1800
CERTIFICATE_SECONDS = 21_600
BODY_BYTES = 32_768
ADDRESSES = 10
KEPT_PER_ACCOUNT = 64  # each of: handshakes, logins, staged resets
GUESSES_AT_ONCE = 60  # wrong passwords for one account ID
SECONDS_PER_GUESS = 5  # after those


def _port(environment: Mapping[str, str], name: str, default: int) -> int:
    value = environment.get(name) or str(default)
    if not value.isdecimal() or int(value) > 65535:
        raise ValueError(f"{name} has to be a port number, not {value!r}")
    return int(value)


def _path(environment: Mapping[str, str], name: str) -> Path | None:
    return Path(environment[name]) if environment.get(name) else None


@dataclass(frozen=True)
class Settings:
    port: int
    smtp: tuple[str, int]
    data_dir: Path | None
    tls: tuple[Path, Path] | None
    clock_file: Path | None

    @staticmethod
    def read(environment: Mapping[str, str]) -> "Settings":
        certificate, key = _path(environment, "KEYWRAP_TLS_CERT"), _path(environment, "KEYWRAP_TLS_KEY")
        if (certificate is None) != (key is None):
            raise ValueError("set both KEYWRAP_TLS_CERT and KEYWRAP_TLS_KEY, or neither")
        return Settings(
            port=_port(environment, "KEYWRAP_PORT", 8080),
            smtp=(environment.get("KEYWRAP_SMTP_HOST") or "127.0.0.1", _port(environment, "KEYWRAP_SMTP_PORT", 2525)),
            data_dir=_path(environment, "KEYWRAP_DATA_DIR"),
            tls=(certificate, key) if certificate and key else None,
            clock_file=_path(environment, "KEYWRAP_CLOCK_FILE"),
        )

    def now(self) -> float:
        """Seconds since 1970, plus those in the clock file. A missing or empty file adds none."""
        try:
            offset = self.clock_file.read_text(errors="replace").strip() if self.clock_file else ""
        except FileNotFoundError:
            offset = ""
        try:
            return time.time() + float(offset or 0)
        except ValueError:
            raise ValueError(f"{self.clock_file} has to hold a number of seconds, not {offset!r}") from None
