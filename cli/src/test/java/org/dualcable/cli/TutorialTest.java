package org.dualcable.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.dualcable.cli.internal.options.UserMechanisms;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows docs/tutorial.md in its project's folder. */
class TutorialTest {
  private static final Path ROOT = Path.of(System.getProperty("dualcable.root"));
  private static final Path PROJECT = ROOT.resolve("examples/tutorial");
  private static final Path CHANNEL =
      PROJECT.resolve("src/main/java/example/TransientPotassium.java");

  @TempDir Path scratch;

  private static List<MatchResult> inPage(String regex) throws IOException {
    return Pattern.compile(regex)
        .matcher(Files.readString(ROOT.resolve("docs/tutorial.md")))
        .results()
        .toList();
  }

  private String java(String main, String... arguments) throws Exception {
    String classPath = System.getProperty("java.class.path") + File.pathSeparator + scratch;
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Ddualcable.kernels=plain", "-cp", classPath, main));
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command).directory(PROJECT.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  @Test
  void eachListingIsPartOfTheFileThatItNames() throws IOException {
    List<MatchResult> listings = inPage("(?s)```\\w+ (\\S+)\n(.*?)```");
    assertThat(listings).hasSize(5);
    for (MatchResult listing : listings) {
      assertThat(PROJECT.resolve(listing.group(1))).content(UTF_8).contains(listing.group(2));
    }
  }

  @Tag("slow")
  @Test
  void itsCommandsRunAndTheFitFindsTheTruth() throws Exception {
    for (MatchResult line : inPage("(?m)^dualcable (.*) --out out$")) {
      List<String> arguments = new ArrayList<>(List.of(line.group(1).split(" ", -1)));
      arguments.replaceAll(word -> word.equals("$channel") ? CHANNEL.toString() : word);
      arguments.addAll(List.of("--out", scratch.toString()));
      assertThat(java(Main.class.getName(), arguments.toArray(String[]::new)).lines())
          .noneMatch(text -> text.startsWith("warning") && !text.contains("crank-nicolson"));
    }
    assertThat(scratch.resolve("curves.svg")).exists();
    assertThat(scratch.resolve("reference.csv")).exists();
    ModelOptions options =
        ModelOptions.defaults().withMechanisms(UserMechanisms.load(List.of(CHANNEL)));
    Map<String, Double> fitted =
        ModelFile.read(scratch.resolve("fitted.toml"), options).model().parameters();
    Map.of("gbar", 0.004, "half", -52.0, "decay", 27.0)
        .forEach(
            (name, truth) -> assertThat(fitted.get(name)).isCloseTo(truth, withinPercentage(2)));
  }

  @Tag("slow")
  @Test
  void itsUnitTestsPass() throws Exception {
    String tests = PROJECT.resolve("src/test/java/example/TransientPotassiumTest.java").toString();
    String[] options = {
      "-proc:none",
      "-cp",
      System.getProperty("java.class.path"),
      "-d",
      scratch.toString(),
      CHANNEL.toString(),
      tests
    };
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, options)).isZero();
    assertThat(java(Runner.class.getName()).lines())
        .hasSize(3)
        .allMatch(line -> line.startsWith("passed"));
  }

  static final class Runner {
    public static void main(String[] args) throws ReflectiveOperationException {
      var constructor = Class.forName("example.TransientPotassiumTest").getDeclaredConstructor();
      constructor.setAccessible(true);
      for (var method : constructor.getDeclaringClass().getDeclaredMethods()) {
        if (method.isAnnotationPresent(Test.class)) {
          method.setAccessible(true);
          method.invoke(constructor.newInstance());
          System.out.println("passed " + method.getName());
        }
      }
    }
  }
}
