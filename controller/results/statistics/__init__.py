"""Yield, capability and control charts over a recipe's latest results."""

from controller.results.statistics.json_form import report_to_json
from controller.results.statistics.report import MeasurementReport, Report, Yield, drift, recipe_report
from controller.results.statistics.settings import StatisticsSettings

__all__ = [
    "MeasurementReport",
    "Report",
    "StatisticsSettings",
    "Yield",
    "drift",
    "recipe_report",
    "report_to_json",
]
