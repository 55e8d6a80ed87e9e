package org.dualcable.cli.internal.options;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that makes a folder of results from a model file. */
public abstract class ModelCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "MODEL", description = "The model file.")
  public Path model = Path.of("");

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The folder for the results; out by default.")
  public Path out = Path.of("out");
}
