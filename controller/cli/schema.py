"""`gaugectl schema`."""

import argparse
import json

from pydantic import BaseModel

from controller.meters.profile import Profile
from controller.mg80.commissioning.backup_model import Backup
from controller.recipes.schema import RecipeFile
from controller.station.settings.plant import PlantFile

_MODELS: dict[str, type[BaseModel]] = {"plant": PlantFile, "recipe": RecipeFile, "profile": Profile, "backup": Backup}


def schema(args: argparse.Namespace) -> int:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    print(json.dumps(dialect | _MODELS[args.kind].model_json_schema(), indent=2, ensure_ascii=False))
    return 0
