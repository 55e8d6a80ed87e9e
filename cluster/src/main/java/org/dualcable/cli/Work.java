package org.dualcable.cli;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;

/** What the executors do for a command: numbered tasks, each with a result that can be sent. */
interface Work<R> extends Serializable {
  /** Any of the tasks. Several threads may use it at once. */
  interface Task<R> {
    /** The folder holds the files that were sent with the task. What is in it then is sent back. */
    R run(int number, int threads, Path folder);
  }

  /** Reads the model, once for each executor. The folder is this call's own, and stays. */
  Task<R> prepare(Path archive, Path folder) throws IOException;
}
