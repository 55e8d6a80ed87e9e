package org.dualcable.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.dualcable.cli.internal.check.AccuracyCommand;
import org.dualcable.cli.internal.check.CheckCommand;
import org.dualcable.cli.internal.check.CompareModCommand;
import org.dualcable.cli.internal.demo.DemoCommand;
import org.dualcable.cli.internal.export.ExportCommand;
import org.dualcable.cli.internal.fit.FitCommand;
import org.dualcable.cli.internal.fit.ScoreCommand;
import org.dualcable.cli.internal.info.InfoCommand;
import org.dualcable.cli.internal.run.RunCommand;
import org.dualcable.formats.InputException;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ModelException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code dualcable} command. */
@Command(
    name = "dualcable",
    description = "Simulates neurons with sensitivities to their parameters.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    sortOptions = false,
    usageHelpAutoWidth = true)
public final class Main {
  /** The exit code of a computation or check that failed. */
  public static final int FAILED = 1;

  public static final int BAD_INPUT = 2;

  /** Each command by name. Only the one that is asked for is loaded, since that takes time. */
  private static Map<String, Supplier<Object>> commands() {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("run", () -> new RunCommand());
    commands.put("check", () -> new CheckCommand());
    commands.put("accuracy", () -> new AccuracyCommand());
    commands.put("fit", () -> new FitCommand());
    commands.put("score", () -> new ScoreCommand());
    commands.put("info", () -> new InfoCommand());
    commands.put("export", () -> new ExportCommand());
    commands.put("demo", () -> new DemoCommand());
    commands.put("compare-mod", () -> new CompareModCommand());
    return commands;
  }

  private Main() {}

  /** Runs a command, and exits with its code. */
  public static void main(String[] args) {
    restoreStandardError();
    System.exit(
        execute(
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            args));
  }

  /**
   * No flag turns off the JVM's notice of an incubator module. So the launcher starts it with
   * stderr shut, and hands over the real one as another descriptor.
   */
  private static void restoreStandardError() {
    Integer number = Integer.getInteger("dualcable.stderr");
    if (number == null) {
      return;
    }
    try {
      Constructor<FileDescriptor> numbered = FileDescriptor.class.getDeclaredConstructor(int.class);
      numbered.setAccessible(true);
      System.setErr(
          new PrintStream(new FileOutputStream(numbered.newInstance(number)), true, UTF_8));
    } catch (ReflectiveOperationException | RuntimeException e) {
      // Messages in the wrong stream are better than none.
      System.setErr(System.out);
    }
  }

  static int execute(PrintWriter out, PrintWriter err, String... args) {
    return execute(commands(), out, err, args);
  }

  static int execute(
      Map<String, Supplier<Object>> commands, PrintWriter out, PrintWriter err, String... args) {
    CommandLine line = new CommandLine(new Main());
    if (args.length > 0 && commands.containsKey(args[0])) {
      commands.keySet().retainAll(Set.of(args[0]));
    }
    commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
    line.setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((fault, unused) -> misuse(fault, err))
        .setExecutionExceptionHandler((fault, unused, parsed) -> report(fault, err));
    try {
      if (args.length == 0) {
        line.usage(err);
        return BAD_INPUT;
      }
      if (args[0].equals("from-neuron")) {
        err.println(
            "error: from-neuron is in the Python package. In a checkout: pip install './python[neuron]'");
        return BAD_INPUT;
      }
      return line.execute(args);
    } catch (OutOfMemoryError | StackOverflowError | LinkageError fault) {
      return report(fault, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int misuse(CommandLine.ParameterException fault, PrintWriter err) {
    err.println("error: " + fault.getMessage());
    if (!CommandLine.UnmatchedArgumentException.printSuggestions(fault, err)) {
      err.println("See " + fault.getCommandLine().getCommandSpec().qualifiedName() + " --help");
    }
    return BAD_INPUT;
  }

  private static int report(Throwable fault, PrintWriter err) {
    if (System.getenv("DUALCABLE_DEBUG") != null) {
      fault.printStackTrace(err);
    }
    boolean badInput = fault instanceof InputException || fault instanceof ModelException;
    if (badInput || fault instanceof DivergenceException || fault instanceof UncheckedIOException) {
      err.println("error: " + fault.getMessage());
    } else if (fault instanceof OutOfMemoryError) {
      err.println(
          "error: out of memory; allow more with, for instance, DUALCABLE_JAVA_OPTS=-Xmx16g");
    } else {
      err.println("error: a fault in dualcable or in a mechanism: " + fault);
      err.println("Set DUALCABLE_DEBUG=1 to see where it arose.");
    }
    return badInput ? BAD_INPUT : FAILED;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"dualcable " + (version == null ? "(not packaged)" : version)};
    }
  }
}
