"""How kernels are compiled, and where their machine code is kept."""

import hashlib
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.types.misc import unliteral
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate: Python hands them their arrays. That lets them run without Numba's
# reference counting, whose atomic updates would cost more than the work itself.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}

OPTIMISATION = 2
"""LLVM's level. At its highest, the swarm takes a quarter longer to compile and runs no faster."""

# The three classes below make compiling three times as quick and starting twice, but reach into
# Numba. Any other version takes the ordinary way.
_IS_KNOWN = (0, 59) <= numba.version_info.short <= (0, 68)


def _fingerprint() -> str:
    """A hash of every module with kernels.

    Numba notices a change to a kernel's own file, but not to the files of those that it calls.
    """
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    return hashlib.sha256(b"".join(s for s in sources if b"jit import " in s)).hexdigest()[:16]


def _cache_roots() -> Iterator[Path]:
    """Folders for machine code, best first. None is in the install, which may be read-only."""
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR)
    with suppress(RuntimeError):  # a service account may have no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "usv_depso_planner"
    with suppress(OSError, AttributeError):
        shared = Path(tempfile.gettempdir()) / f"usv_depso_planner-{os.getuid()}"
        shared.mkdir(mode=0o700, exist_ok=True)
        status = shared.lstat()  # Code is loaded from here, so nobody else may write to it.
        if status.st_uid == os.getuid() and stat.S_IMODE(status.st_mode) == 0o700:
            yield shared


def _cache_folder() -> Path | None:
    for root in _cache_roots():
        with suppress(OSError):
            folder = root.absolute() / _fingerprint()
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


CACHE = _cache_folder()


class _LeanCache(FunctionCache):
    """Loads machine code without first importing the whole compiler, as Numba's own cache does."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


@contextmanager
def _configured(name: str, value: object) -> Iterator[None]:
    """Change one of Numba's settings for this block. The rest of the program keeps its own."""
    setting = getattr(numba.config, name)
    setattr(numba.config, name, value)
    try:
        yield
    finally:
        setattr(numba.config, name, setting)


def _jit_enabled() -> AbstractContextManager[None]:
    """Overrides NUMBA_DISABLE_JIT: kernels need machine integers and atomic instructions."""
    return _configured("DISABLE_JIT", False)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Its machine code is cached."""
    with _jit_enabled(), _configured("CACHE_DIR", str(CACHE)):
        compiled = numba.njit(cache=bool(CACHE) and not _IS_KNOWN, **_OPTIONS)(function)
        if CACHE and _IS_KNOWN:
            compiled._cache = _LeanCache(function)
        return compiled


class _LinkOnly(Compiler):
    """Leaves optimisation and machine code to the kernel that a function is linked into.

    Numba would produce both for each function together with all that it calls, at every level of
    the call tree.
    """

    def define_pipelines(self) -> Any:
        library = self.state.targetctx.codegen().create_library(self.state.func_id.func_qualname)
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        self.state.library = library
        self.state.targetctx.get_executable = lambda *_: [].copy  # any unique builtin: never called
        return super().define_pipelines()


class _Inner(CPUDispatcher):
    """Compiles once for all kinds of integer argument, instead of once for each kind."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        widened = (
            numba.int64 if isinstance(a, numba.types.Integer) else unliteral(a) for a in args
        )
        return super().get_call_template(tuple(widened), kws)


def inner(function: Function, **options: Any) -> Function:
    """Compile a function that only compiled code calls. It is cached as part of its callers."""
    options |= _OPTIONS | {"no_cpython_wrapper": True}
    if not _IS_KNOWN:
        with _jit_enabled():
            return numba.njit(**options)(function)
    return _Inner(function, targetoptions=options | {"nopython": True}, pipeline_class=_LinkOnly)


def inline(function: Function) -> Function:
    """As `inner`, for a function so small that a call would cost more than its body."""
    return inner(function, forceinline=True)


wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""Makes an unsigned number signed, so that it can be subtracted. Numba's `int` would not."""


def isolated(dtype: type[np.generic]) -> NDArray[Any]:
    """One zero in a cache line of its own, so that a thread can write it without slowing others."""
    return np.zeros(128, dtype)[64:65]


class _Compiling(event.Listener):
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify = notify

    def on_start(self, _: event.Event) -> None:
        self._notify()

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """For the first call of each kernel. Notifies whenever a function is not in the cache."""
    listening = event.install_listener("numba:compile", _Compiling(notify))
    with _jit_enabled(), _configured("OPT", type(numba.config.OPT)(OPTIMISATION)), listening:
        yield
