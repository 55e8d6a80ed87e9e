package org.dualcable.formats.nmodl;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.antlr.v4.runtime.Token;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;

/** A folder in which NEURON compiles and runs copies of files. What is unchanged is not rebuilt. */
final class NeuronWorkspace {
  private static final String SCRIPT = "neuron_clamp.py";
  private static final int BUILD_MINUTES = 60;
  private static final int RUN_MINUTES = 2;

  private final String python;
  private final Path folder;
  private final Set<String> names = new LinkedHashSet<>();

  NeuronWorkspace(String python, Path folder) throws IOException, InterruptedException {
    // The script runs in another folder, where a relative path would mean something else.
    this.python =
        Path.of(python).getNameCount() > 1 ? Path.of(python).toAbsolutePath().toString() : python;
    this.folder = folder.toAbsolutePath();
    Files.createDirectories(sources());
    try (InputStream script = NeuronWorkspace.class.getResourceAsStream(SCRIPT)) {
      Files.write(this.folder.resolve(SCRIPT), Objects.requireNonNull(script).readAllBytes());
    }
    Optional<String> failure = call(RUN_MINUTES, List.of("check"));
    if (failure.isPresent()) {
      throw new InputException(Path.of(python), "this Python cannot run NEURON: " + failure.get());
    }
  }

  Path sources() {
    return folder.resolve("mod");
  }

  /** Adds a copy under a name of its own, which no built-in mechanism or other file has. */
  String add(LoadedFile file) throws IOException {
    String base = file.mechanism.name().replaceAll("\\W|^[^A-Za-z]", "x") + "_copy";
    String name = base;
    for (int twin = 2; names.contains(name); twin++) {
      name = base + twin;
    }
    String text = InputFiles.text(file.declared.file);
    Token stated = file.declared.neuron.nameToken().orElse(null);
    if (stated != null
        && stated.getInputStream().getSourceName().equals(file.declared.file.toString())) {
      int start = text.offsetByCodePoints(0, stated.getStartIndex());
      text = text.substring(0, start) + name + text.substring(start + stated.getText().length());
    } else if (stated != null) {
      name = stated.getText();
    }
    add(name, text.replaceAll("[^\\x00-\\x7F]", " ") + "\n");
    return name;
  }

  void add(String name, String text) throws IOException {
    names.add(name);
    Path copy = sources().resolve(name + ".mod");
    if (!Files.exists(copy) || !Files.readString(copy).equals(text)) {
      Files.writeString(copy, text);
    }
  }

  /** Compiles all that was added, leaving out what NEURON refuses. */
  void build(Path includes) throws IOException, InterruptedException {
    List<String> arguments =
        new ArrayList<>(List.of("build", includes.toAbsolutePath().toString()));
    arguments.addAll(names);
    Optional<String> failure = call(BUILD_MINUTES, arguments);
    if (failure.isPresent()) {
      throw new InputException(includes, "nrnivmodl failed: " + failure.get());
    }
  }

  /** Runs a job for {@link #columns}; if NEURON fails, gives its reason. */
  Optional<String> run(String job) throws IOException, InterruptedException {
    Files.writeString(folder.resolve("job.json"), job);
    return call(RUN_MINUTES, List.of("run"));
  }

  /** What the last job recorded. */
  List<double[]> columns() throws IOException {
    return Files.readAllLines(folder.resolve("columns.txt")).stream()
        .map(line -> Arrays.stream(line.split(" ")).mapToDouble(Double::parseDouble).toArray())
        .toList();
  }

  private Optional<String> call(int minutes, List<String> arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(python, SCRIPT));
    command.addAll(arguments);
    Path log = folder.resolve("neuron.log");
    Process process;
    try {
      process =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      return Optional.of("it cannot be started");
    }
    try {
      process.getOutputStream().close();
      if (!process.waitFor(minutes, TimeUnit.MINUTES)) {
        return Optional.of("no answer in " + minutes + " minutes");
      }
    } finally {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
    }
    if (process.exitValue() == 0) {
      return Optional.empty();
    }
    String output = new String(Files.readAllBytes(log), StandardCharsets.UTF_8).strip();
    return Optional.of(
        output.isEmpty()
            ? "exit code " + process.exitValue()
            : output.substring(output.lastIndexOf('\n') + 1));
  }
}
