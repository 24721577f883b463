"""Exercises that answer back. Each `lesson_NN` module holds one lesson's checks and hints."""

from .feedback import check, hint, progress

__all__ = ["check", "hint", "progress"]
