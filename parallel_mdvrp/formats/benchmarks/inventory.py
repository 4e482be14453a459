"""Every instance that can be asked for by name."""

from collections.abc import Iterator

from parallel_mdvrp.formats.benchmarks.catalog import named_files
from parallel_mdvrp.formats.notices import Notify
from parallel_mdvrp.formats.reading import UnknownFormatError, read
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.generators.chao import CHAO
from parallel_mdvrp.model.generators.crevier import DERIVED
from parallel_mdvrp.model.instance import Instance


def instances_at_hand(notify: Notify) -> Iterator[Instance]:
    """Those built in, in the data folder, or built from them. `notify` hears of faulty files."""
    files = named_files()
    derived = [name for name, (base, _) in DERIVED.items() if base in files]
    for name in [*sorted({*files, *CHAO}), *derived]:
        try:
            yield read(name if name in CHAO else files.get(name, name))
        except UnknownFormatError:
            continue
        except InputError as error:
            notify(f"skipped {error}")
