"""The recipes in force, following their folder. An edit takes effect between runs, and only if it is sound."""

import asyncio
import logging
from collections.abc import Callable
from pathlib import Path

from controller.core.errors import InputError, Problem, StoreError
from controller.core.files import parse_source
from controller.core.signals import Signal
from controller.core.text import printable, storable
from controller.recipes.compiler import compile_recipe
from controller.recipes.doubts import doubts_about
from controller.recipes.folder import load_recipe, recipe_files, require_unique_name
from controller.recipes.plan import Recipe
from controller.recipes.scope import Devices
from controller.station.alarms import AlarmKind, Alarms
from controller.station.live_recipe import LiveRecipe
from controller.station.state import State

log = logging.getLogger(__name__)
Signature = tuple[int, ...]
_NOT_IN_FORCE = "this edit is not in force"


class Library:
    def __init__(
        self,
        folder: Path,
        devices: Devices,
        state: State,
        alarms: Alarms,
        bring_to_life: Callable[[Recipe], LiveRecipe],
    ) -> None:
        self.recipes: dict[str, LiveRecipe] = {}
        self.changed: Signal[LiveRecipe] = Signal()
        self._folder = folder
        self._devices = devices
        self._state = state
        self._alarms = alarms
        self._bring_to_life = bring_to_life
        self._seen: dict[Path, Signature] = {}
        self._read: dict[Path, Signature] = {}
        self._waiting: dict[Path, Recipe | None] = {}
        """Sound edits that are not in force yet. None removes the file's recipe."""
        self._doubts: list[Problem] = []
        self._broken: set[Path] = set()
        """Their latest edit is faulty, which putting an earlier one in force does not mend."""

    def load(self) -> None:
        """Raises InputError for a broken file, unless it has a good version or the line was running without it."""
        self._seen = self._look()
        self._read = dict(self._seen)
        found = {file: self._try_to_load(file) for file in self._seen}

        def claim(file: Path) -> tuple[bool, bool]:
            """Of two files with one name, the one that had it keeps it."""
            recipe, last_good = found[file], self._last_good(file)
            return isinstance(recipe, InputError) or recipe.text != last_good, not last_good

        problems = []
        for file in sorted(found, key=claim):
            try:
                self._add_or_fall_back(file, found[file])
            except InputError as error:
                if self._last_good(file) != "":
                    problems += error.problems
                # `poll` then takes it for a new file, and raises its alarm.
                del self._read[file]
        if problems:
            raise InputError(problems)
        self._log_new_doubts()

    def add(self, recipe: Recipe) -> None:
        require_unique_name(recipe, (live.recipe for live in self.recipes.values()))
        self.recipes[recipe.name] = self._bring_to_life(recipe)

    def remember(self) -> None:
        """Keeps the texts in force, so that a broken edit does not stop the line at its next restart."""
        texts = {storable(file.name): "" for file in self._seen}
        texts |= {storable(live.recipe.file.name): live.recipe.text for live in self.recipes.values()}
        for name in {*texts, *self._state.under("recipe/")}:
            self._state.put(f"recipe/{name}", texts.get(name))

    async def poll(self) -> None:
        try:
            before, self._seen = self._seen, await asyncio.to_thread(self._look)
        except InputError as error:
            self._alarms.set(AlarmKind.RECIPE_FILE, "Station", str(error))
            return
        self._alarms.clear(AlarmKind.RECIPE_FILE, "Station")
        if self._seen.keys() != before.keys():
            self.remember()
        # A file is read only once it has stayed the same for two looks, so as not to catch it half saved.
        for file in sorted({*self._seen, *self._read}):
            if self._seen.get(file) == before.get(file) != self._read.get(file):
                await self._reread(file)
        self.apply_waiting()

    def apply_waiting(self) -> None:
        waited = len(self._waiting)
        for file, recipe in sorted(self._waiting.items(), key=lambda item: item[1] is not None):
            current = next((live for live in self.recipes.values() if live.recipe.file == file), None)
            if current is not None and current.busy:
                continue
            try:
                self._replace(current, recipe)
            except InputError as error:
                self._complain(file, error)
            except StoreError as error:
                self._alarms.set(AlarmKind.RECIPE_FILE, "Station", f"{_NOT_IN_FORCE}: {error}", file.name)
            else:
                del self._waiting[file]
                if file not in self._broken:
                    self._alarms.clear(AlarmKind.RECIPE_FILE, "Station", file.name)
                self.remember()
        if len(self._waiting) < waited:
            self._log_new_doubts()

    def _replace(self, current: LiveRecipe | None, recipe: Recipe | None) -> None:
        if recipe is not None:
            require_unique_name(recipe, (live.recipe for live in self.recipes.values()))
            if current is not None and current.name == recipe.name:
                if current.recipe.text != recipe.text:
                    current.adopt(recipe)
                    self._announce(current, "changed")
                return
        if current is not None:
            current.removed = True
            self._announce(self.recipes.pop(current.name), "removed")
        if recipe is not None:
            self.add(recipe)
            self._announce(self.recipes[recipe.name], "added")

    def _announce(self, live: LiveRecipe, what: str) -> None:
        log.info("the recipe %s was %s", live.name, what)
        self.changed.emit(live)

    def _log_new_doubts(self) -> None:
        recipes, known = [live.recipe for live in self.recipes.values()], set(self._doubts)
        self._doubts = [doubt for recipe in recipes for doubt in doubts_about(recipe, recipes)]
        for doubt in self._doubts:
            if doubt not in known:
                log.warning("%s", printable(str(doubt)))

    async def _reread(self, file: Path) -> None:
        signature = self._seen.get(file)
        if signature is None:
            del self._read[file]
            self._waiting[file] = None
            self._broken.discard(file)
            return
        try:
            recipe = await asyncio.to_thread(load_recipe, file, self._devices)
        except InputError as error:
            self._broken.add(file)
            self._complain(file, error)
        else:
            if _signature(file) != signature:
                return
            self._waiting[file] = recipe
            self._broken.discard(file)
        self._read[file] = signature

    def _try_to_load(self, file: Path) -> Recipe | InputError:
        try:
            return load_recipe(file, self._devices)
        except InputError as error:
            return error

    def _last_good(self, file: Path) -> str | None:
        """Empty for a file that a running controller has seen, and never had in force."""
        text: str | None = self._state.get(f"recipe/{storable(file.name)}")
        return text

    def _add_or_fall_back(self, file: Path, found: Recipe | InputError) -> None:
        try:
            if isinstance(found, InputError):
                raise found
            self.add(found)
        except InputError as error:
            try:
                self.add(compile_recipe(parse_source(self._last_good(file) or "", file), self._devices))
            except InputError:
                raise error from None
            self._complain(file, error)

    def _complain(self, file: Path, error: InputError) -> None:
        more = f" (and {len(error.problems) - 1} more; see 'gaugectl check')" if len(error.problems) > 1 else ""
        message = f"{_NOT_IN_FORCE}: {error.problems[0]}{more}"
        self._alarms.set(AlarmKind.RECIPE_FILE, "Station", message, file.name)

    def _look(self) -> dict[Path, Signature]:
        return {file: _signature(file) for file in recipe_files(self._folder)}


def _signature(file: Path) -> Signature:
    try:
        status = file.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
