package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Holds the rules of docs/architecture.md, on the sources' references to packages. */
class ArchitectureTest {
  private static final Path ROOT = Path.of(System.getProperty("dualcable.root"));
  static final List<String> MODULES =
      List.of(
          "core-ad",
          "mechanisms",
          "solver",
          "tuning",
          "formats",
          "demos",
          "cli",
          "benchmarks",
          "cluster");

  private static Set<String> references(String module, String regex) throws IOException {
    Set<String> found = new TreeSet<>();
    try (Stream<Path> files = Files.walk(ROOT.resolve(module).resolve("src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Pattern.compile(regex)
            .matcher(Files.readString(file))
            .results()
            .forEach(match -> found.add(match.group(1)));
      }
    }
    return found;
  }

  @ParameterizedTest
  @FieldSource("MODULES")
  void aModuleUsesOnlyThoseAboveIt(String module) throws IOException {
    List<String> allowed =
        MODULES.subList(0, MODULES.indexOf(module) + 1).stream()
            .map(name -> name.replace("core-", ""))
            .toList();
    assertThat(references(module, "org\\.dualcable\\.(\\w+)")).isNotEmpty().isSubsetOf(allowed);
  }

  @Test
  void theDemosUseThePublicApiAlone() throws IOException {
    assertThat(references("demos", "import (?:static )?(org\\.dualcable\\.[\\w.]+)"))
        .isNotEmpty()
        .noneMatch(name -> name.contains(".internal."));
  }

  @Test
  void coreAdNeedsOnlyCommonsMathAndAsm() throws IOException {
    assertThat(
            references(
                "core-ad",
                "import (?:static )?(?!java\\.|com\\.sun\\.|static |org\\.dualcable)(\\w+\\.\\w+\\.\\w+)"))
        .containsOnly("org.apache.commons", "org.objectweb.asm", "org.jspecify.annotations");
  }
}
