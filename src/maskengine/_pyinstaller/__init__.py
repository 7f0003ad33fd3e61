"""Hooks that tell PyInstaller of the rule files, and of modules that are imported by name."""

import os


def hook_folders() -> list[str]:
    return [os.path.dirname(__file__)]
