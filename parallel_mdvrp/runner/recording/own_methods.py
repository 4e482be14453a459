"""What a run folder keeps of users' own methods. Nothing here runs code from a folder."""

from pathlib import Path

from parallel_mdvrp.algorithms.own import OwnMethods
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.store.files import run_file
from parallel_mdvrp.store.instances import file_stem
from parallel_mdvrp.store.manifest import Manifest
from parallel_mdvrp.store.schema import OWN_METHODS


def hashes_of(own: OwnMethods) -> dict[str, str | None]:
    return {name: method.file.sha256 if method.file else None for name, method in own.items()}


def copy_own_methods(folder: Path, own: OwnMethods) -> None:
    for name, method in own.items():
        if method.file:
            with run_file(folder / OWN_METHODS / file_stem(name)) as copy:
                copy.write(method.file.source)


def named_again(manifest: Manifest, given: OwnMethods) -> OwnMethods:
    """The run's own methods among those given to a resume. A file may have been renamed."""
    by_identity = {each.file.sha256 if each.file else name: each for name, each in given.items()}
    own = {}
    for name, sha256 in manifest.own_methods.items():
        if (sha256 or name) not in by_identity:
            raise InputError(_how_to_give(name, sha256, changed=name in given))
        own[name] = by_identity[sha256 or name]
    for name in (name for name, method in given.items() if method not in own.values()):
        raise InputError(f"this run did not use {name}; leave it out of --algorithm")
    return own


def _how_to_give(name: str, sha256: str | None, changed: bool) -> str:
    if sha256 is None:
        return f"this run used the method {name} of a program; call resume(algorithm=METHOD)"
    if changed:
        return f"{name} has changed since the run began; the run's {OWN_METHODS}/ holds a copy"
    return (
        f"this run used the code in {name}, which is run only if you name it: add --algorithm "
        f"{name}. The run's {OWN_METHODS}/ holds a copy"
    )
