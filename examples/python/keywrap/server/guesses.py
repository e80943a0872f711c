"""The limit on wrong passwords: RATE-1. It knows nothing of accounts, so a decoy is counted like the real thing."""

import math
from collections import OrderedDict
from collections.abc import Callable

from .problems import Problem
from .settings import GUESSES_AT_ONCE, SECONDS_PER_GUESS


class GuessLimit:
    """A token bucket for each account ID, kept as the time when it is full again. The caller holds the store's lock."""

    def __init__(self, now: Callable[[], float]) -> None:
        self._now = now
        self._full_at: OrderedDict[str, float] = OrderedDict()

    def admit(self, account_id: str) -> None:
        """Refuses if the ID has no guess left."""
        wait = self._full_at.get(account_id, 0) - self._now() - (GUESSES_AT_ONCE - 1) * SECONDS_PER_GUESS
        if wait > 0:
            raise Problem("rate-limited", "too many wrong passwords for this account ID", math.ceil(wait))

    def take(self, account_id: str) -> None:
        """Counts a proof as wrong before it is judged, so that proofs which overlap cannot all pass the limit."""
        self.admit(account_id)
        now = self._now()
        while self._full_at and next(iter(self._full_at.values())) <= now:
            self._full_at.popitem(last=False)
        self._full_at[account_id] = max(self._full_at.pop(account_id, now), now) + SECONDS_PER_GUESS

    def give_back(self, account_id: str) -> None:
        """The proof was right."""
        if account_id in self._full_at:
            self._full_at[account_id] -= SECONDS_PER_GUESS
