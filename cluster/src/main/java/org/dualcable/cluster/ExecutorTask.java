package org.dualcable.cluster;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkFiles;
import org.apache.spark.TaskContext;
import org.dualcable.cli.TaskScheduler.Task;
import org.dualcable.cli.TaskScheduler.TaskFactory;
import org.dualcable.tuning.fit.CheckpointException;
import scala.collection.Iterator;
import scala.runtime.AbstractFunction1;

/** Runs the one task of a partition on an executor. */
final class ExecutorTask<R> extends AbstractFunction1<Iterator<List<CompressedFile>>, TaskResult<R>>
    implements Serializable {
  /** By the name of the archive, so that mechanisms are loaded and compiled once. */
  private static final Map<String, Task<?>> PREPARED = new HashMap<>();

  private final TaskFactory<R> tasks;
  private final String archive;

  ExecutorTask(TaskFactory<R> tasks, String archive) {
    this.tasks = tasks;
    this.archive = archive;
  }

  @Override
  public TaskResult<R> apply(Iterator<List<CompressedFile>> partition) {
    TaskContext context = TaskContext.get();
    try (TempFolder scratch = TempFolder.create()) {
      for (CompressedFile file : partition.next()) {
        file.saveAs(scratch.path().resolve(file.name()));
      }
      R value = task().run(context.partitionId(), threads(context), scratch.path());
      return new TaskResult<>(value, CompressedFile.allIn(scratch.path()), null);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (RuntimeException | StackOverflowError | LinkageError fault) {
      // Another executor may have a better disk, and a task that Spark killed has no result.
      if (isOfTheDisk(fault) || context.isInterrupted()) {
        throw fault;
      }
      return TaskResult.failed(fault);
    }
  }

  @SuppressWarnings("deprecation") // Threads come in whole numbers, unlike shares of a core.
  private static int threads(TaskContext context) {
    return Math.max(1, context.cpus());
  }

  private static boolean isOfTheDisk(Throwable fault) {
    return fault instanceof UncheckedIOException || fault instanceof CheckpointException;
  }

  @SuppressWarnings("unchecked") // An archive belongs to one job.
  private Task<R> task() throws IOException {
    synchronized (PREPARED) {
      Task<?> task = PREPARED.get(archive);
      if (task == null) {
        Path folder = Files.createTempDirectory(Path.of(SparkFiles.getRootDirectory()), "model");
        task = tasks.prepare(Path.of(SparkFiles.get(archive)), folder);
        PREPARED.put(archive, task);
      }
      return (Task<R>) task;
    }
  }
}
