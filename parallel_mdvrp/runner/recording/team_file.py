"""Keeping a team's state on disk, for a resume."""

import time

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.runner.strategies.team.state import TeamState
from parallel_mdvrp.store.teams import load_team, save_team, team_path
from parallel_mdvrp.store.writer import RunWriter

_SAVING_SHARE = 0.01
"""Of the driver's time. A large state is saved more rarely."""


class TeamFile:
    """Loads the state, and saves it now and then until its instance is finished."""

    def __init__(self, writer: RunWriter, instance: Instance) -> None:
        self._writer, self._path = writer, team_path(writer.folder, instance.name)
        self.state = load_team(self._path, TeamState.from_dict) or TeamState()
        self._rounds, self._next_save = self.state.rounds, 0.0

    def save(self, *, urgent: bool) -> None:
        began = time.monotonic()
        if self.state.rounds != self._rounds and (urgent or began >= self._next_save):
            save_team(self._path, self.state.to_dict())
            self._rounds = self.state.rounds
            self._next_save = began + (time.monotonic() - began) / _SAVING_SHARE

    def discard(self) -> None:
        self._writer.discard(self._path)
