"""The recipes of a plant: every YAML file in one folder."""

from collections.abc import Iterable
from pathlib import Path

from controller.core.errors import InputError, Problem
from controller.core.files import parse_source, read_source
from controller.core.text import fold, narrow, quoted
from controller.recipes.compiler import compile_recipe
from controller.recipes.plan import Recipe
from controller.recipes.scope import Devices

MOST_RECIPES = 1000


def recipe_files(folder: Path) -> list[Path]:
    """Leaves out editors' hidden and temporary copies. A plant may have no recipes yet."""
    try:
        files = [file for file in folder.iterdir() if file.suffix.lower() in (".yaml", ".yml")]
    except FileNotFoundError:
        return []
    except OSError as error:
        raise InputError(Problem(f"cannot be listed: {error.strerror}", "Check 'recipes'.", folder)) from None
    if len(files) > MOST_RECIPES:
        raise InputError(Problem(f"there are more than {MOST_RECIPES} recipes", "Move unused ones away.", folder))
    return sorted(file for file in files if not file.name.startswith((".", "~", "#")))


def load_recipe(file: Path, devices: Devices) -> Recipe:
    source = read_source(file)
    if "origin" in source.tree.children and "steps" not in source.tree.children:
        raise InputError(source.problem(("origin",), "this is a unit's backup, not a recipe", "Move it elsewhere."))
    return compile_recipe(source, devices)


def load_recipes(folder: Path, devices: Devices) -> tuple[dict[str, Recipe], list[Problem]]:
    """The sound recipes by name, and the faults of the others."""
    recipes: dict[str, Recipe] = {}
    problems: list[Problem] = []
    for file in recipe_files(folder):
        try:
            recipe = load_recipe(file, devices)
            require_unique_name(recipe, recipes.values())
            recipes[recipe.name] = recipe
        except InputError as error:
            problems += error.problems
    return recipes, problems


def is_named(file: Path, name: str) -> bool:
    """Whether a file gives itself that name, whatever else is wrong with it."""
    try:
        keys = read_source(file).tree.children
    except InputError:
        return False
    return any(fold(str(key)) == "name" and narrow(str(node.value)) == name for key, node in keys.items())


def require_unique_name(recipe: Recipe, others: Iterable[Recipe]) -> None:
    for other in others:
        if other.name == recipe.name and other.file != recipe.file:
            cause = f"the name {quoted(recipe.name)} is already used by {other.file.name}"
            raise InputError(
                parse_source(recipe.text, recipe.file).problem(("name",), cause, "Give each its own name.")
            )
