"""numba's cache of machine code, which is a convenience: no fault in it stops a run."""

from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache


class KernelCache(FunctionCache):  # type: ignore[misc]
    def holds(self, sig: Any, target_context: Any) -> bool:
        """Whether a load would succeed. That takes half a second more, which a worker repeats."""
        try:
            return self._cache_file.load(self._index_key(sig, target_context.codegen())) is not None
        except Exception:  # Unpickling a damaged file can raise anything.
            return False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()  # Saving reads the index too, so begin an empty one.
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)
