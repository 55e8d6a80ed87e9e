package org.dualcable.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.dualcable.cli.internal.remote.RemoteFit;
import org.dualcable.cli.internal.remote.RemoteRun;

/**
 * Runs the sweeps of {@code run} or the starts of {@code fit} on other machines. It is all that the
 * cluster module sees of the commands, and is not API.
 */
public interface TaskScheduler {
  /** Any of a job's tasks. Several threads may use it at once. */
  interface Task<R> {
    /** The folder holds the files that were sent with the task. What is in it then is sent back. */
    R run(int number, int threads, Path folder);
  }

  /** What travels to the executors. A task's value must be serializable too. */
  interface TaskFactory<R> extends Serializable {
    /** Reads the model, once for each executor. The folder is this call's own, and stays. */
    Task<R> prepare(Path archive, Path folder) throws IOException;
  }

  /** Writes the archive of the model's files. */
  interface ArchiveWriter {
    void write(Path archive) throws IOException;
  }

  /** Stores the tasks' files as they arrive, so that they do not gather in memory. */
  interface FileSink {
    void put(String name, InputStream content) throws IOException;
  }

  /**
   * Numbered tasks.
   *
   * @param taskNoun what progress lines call the tasks, in the plural
   * @param inputs the files to send with each task
   */
  record Job<R>(
      String name,
      String taskNoun,
      ArchiveWriter archive,
      TaskFactory<R> tasks,
      List<List<Path>> inputs,
      FileSink outputs,
      PrintWriter progress) {}

  /** Returns the tasks' values in order, or throws the fault of the lowest task that has one. */
  <R> List<R> run(Job<R> job);

  /**
   * Runs a command line of {@code run} or {@code fit} on this scheduler, and gives its exit code.
   */
  default int execute(PrintWriter out, PrintWriter err, String... args) {
    List<String> arguments = List.of(args).subList(Math.min(1, args.length), args.length);
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("run", () -> new RemoteRun(this, arguments));
    commands.put("fit", () -> new RemoteFit(this, arguments));
    return Main.execute(commands, out, err, args);
  }
}
