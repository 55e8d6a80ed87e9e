package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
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
    for (Path file : sources(module)) {
      Pattern.compile(regex)
          .matcher(Files.readString(file))
          .results()
          .forEach(match -> found.add(match.group(1)));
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

  private static List<Path> sources(String module) throws IOException {
    try (Stream<Path> files = Files.walk(ROOT.resolve(module).resolve("src/main/java"))) {
      // ClusterMain stays in another module's package, under the name that users give to Spark.
      return files
          .filter(file -> Files.isRegularFile(file) && !file.endsWith("ClusterMain.java"))
          .toList();
    }
  }

  /** For each package of a module, the project's packages that it imports from. */
  private static Map<String, Set<String>> imports(String module) throws IOException {
    Map<String, Set<String>> graph = new TreeMap<>();
    for (Path file : sources(module)) {
      List<String> named =
          Pattern.compile(
                  "(?m)^(?:package|import(?: static)?) org\\.dualcable\\.([a-z.]+?)(?:\\.[A-Z].*)?;")
              .matcher(Files.readString(file))
              .results()
              .map(match -> match.group(1))
              .toList();
      graph.computeIfAbsent(named.get(0), unused -> new TreeSet<>()).addAll(named);
    }
    graph.forEach((own, used) -> used.remove(own));
    return graph;
  }

  /** An internal package may use the descriptions in the API package that it serves. */
  @ParameterizedTest
  @FieldSource("MODULES")
  void aModulesPackagesDependOneWay(String module) throws IOException {
    Map<String, Set<String>> graph = imports(module);
    graph.forEach((own, used) -> used.removeIf(other -> own.startsWith(other + ".internal")));
    for (int before = -1; before != graph.size(); ) {
      before = graph.size();
      graph.values().forEach(used -> used.retainAll(graph.keySet()));
      graph.values().removeIf(Set::isEmpty);
    }
    assertThat(graph).as("packages in or above a cycle").isEmpty();
  }

  @ParameterizedTest
  @FieldSource("MODULES")
  void everyPackageSaysWhatItIsFor(String module) throws IOException {
    assertThat(sources(module))
        .isNotEmpty()
        .allSatisfy(file -> assertThat(file.resolveSibling("package-info.java")).exists());
  }

  @Test
  void aClassNameHasOneMeaning() throws IOException {
    List<String> names = new ArrayList<>();
    for (String module : MODULES) {
      sources(module).forEach(file -> names.add(file.getFileName().toString()));
    }
    assertThat(names).filteredOn(name -> !name.equals("package-info.java")).doesNotHaveDuplicates();
  }

  @Test
  void formatsReachesIntoOtherModulesThroughAFewPackages() throws IOException {
    assertThat(imports("formats").values().stream().flatMap(Set::stream).distinct())
        .filteredOn(used -> used.contains(".internal") && !used.startsWith("formats"))
        .isSubsetOf(
            "ad.internal",
            "mechanisms.internal",
            "mechanisms.internal.check",
            "solver.internal.equations",
            "solver.internal.run",
            "tuning.fit.internal.features",
            "tuning.fit.internal.loss",
            "tuning.fit.internal.uncertainty");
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
