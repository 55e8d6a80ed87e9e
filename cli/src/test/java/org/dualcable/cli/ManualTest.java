package org.dualcable.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the manual true: its Java and its model files run, and its links lead somewhere. */
class ManualTest {
  private static final Path ROOT = Path.of(System.getProperty("dualcable.root"));
  private static final String HEADING = "(?m)^#+ ([^\\n]+)";

  @TempDir Path scratch;

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(ROOT.resolve("README.md")),
              docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  private static List<String> matches(Path page, String regex) throws IOException {
    Stream<MatchResult> found =
        Pattern.compile(regex, Pattern.DOTALL).matcher(Files.readString(page)).results();
    return found.map(match -> match.group(1)).toList();
  }

  private static List<Arguments> samples(String regex) throws IOException {
    List<Arguments> samples = new ArrayList<>();
    for (Path page : pages()) {
      matches(page, regex).forEach(code -> samples.add(Arguments.of(page.getFileName(), code)));
    }
    return samples;
  }

  static List<Arguments> programs() throws IOException {
    return samples("```java\n(.*?)```");
  }

  static List<Arguments> wholeModels() throws IOException {
    return samples("```toml\n(format = .*?)```");
  }

  @ParameterizedTest(name = "{0}, sample {index}")
  @MethodSource("programs")
  void aJavaSampleRunsFromTheProjectsRoot(Path page, String code) throws Exception {
    assertJavaSucceeds(page, Files.writeString(scratch.resolve("Sample.java"), code).toString());
  }

  @ParameterizedTest(name = "{0}, sample {index}")
  @MethodSource("wholeModels")
  void aWholeModelFileStarts(Path page, String text) throws Exception {
    Path model = Files.writeString(scratch.resolve("model.toml"), text);
    assertJavaSucceeds(page, Main.class.getName(), "info", model.toString());
  }

  @Test
  void everyLinkLeadsToAFileAndTheReadmeListsEveryPage() throws IOException {
    for (Path page : pages()) {
      for (String link : matches(page, "\\]\\(([^):#\\s]+\\.[a-z]+)(?:#[^)]*)?\\)")) {
        assertThat(page.resolveSibling(link)).as("a link in %s", page).exists();
      }
      if (page.getParent().endsWith("docs")) {
        assertThat(ROOT.resolve("README.md"))
            .content(UTF_8)
            .contains("(docs/" + page.getFileName() + ")");
      }
    }
  }

  @Test
  void everyLinkToAHeadingFindsIt() throws IOException {
    for (Path page : pages()) {
      for (String link : matches(page, "\\]\\(([^):#\\s]*#[^)]+)\\)")) {
        String[] parts = link.split("#", 2);
        assertThat(matches(parts[0].isEmpty() ? page : page.resolveSibling(parts[0]), HEADING))
            .map(text -> text.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
            .as("%s in %s", link, page)
            .contains(parts[1]);
      }
    }
  }

  private static void assertJavaSucceeds(Path page, String... arguments) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("-Ddualcable.kernels=plain", "-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command).directory(ROOT.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as("%s:%n%s", page, output).isZero();
  }
}
