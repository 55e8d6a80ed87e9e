"""Builds the engine with Maven, and puts its jars into the package."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JarsHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        project = Path(self.root).parent
        jars = Path(self.root, "src", "dualcable", "jars")
        if Path(self.root, "PKG-INFO").is_file() and jars.is_dir():
            return  # A source distribution carries them.
        maven = shutil.which("mvn")
        if maven is None or not (project / "cli" / "pom.xml").is_file():
            raise RuntimeError(
                "building dualcable needs its whole repository, JDK 17 or later, and mvn on PATH"
            )
        target = project / "cli" / "target"
        # Jars of dependencies that have since changed would stay there.
        shutil.rmtree(target / "lib", ignore_errors=True)
        build = [maven, "-B", "-q", "-Dmaven.test.skip=true", "-Dnotices.phase=prepare-package"]
        build += ["-pl", "cli", "-am", "package"]
        subprocess.run(build, cwd=project, check=True)
        shutil.rmtree(jars, ignore_errors=True)
        shutil.copytree(target / "lib", jars)
        shutil.copy(target / f"dualcable-cli-{self.metadata.version}.jar", jars)
        shutil.copy(project / "LICENSE", jars)
        shutil.copy(project / "cli" / "src" / "dist" / "THIRD-PARTY.md", jars)
        shutil.copytree(target / "notices", jars / "notices")
