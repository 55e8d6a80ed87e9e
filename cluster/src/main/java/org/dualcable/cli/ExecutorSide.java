package org.dualcable.cli;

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
import org.dualcable.tuning.fit.CheckpointException;
import scala.collection.Iterator;
import scala.runtime.AbstractFunction1;

/** Runs the one task of a partition on an executor. */
final class ExecutorSide<R> extends AbstractFunction1<Iterator<List<Parcel>>, Outcome<R>>
    implements Serializable {
  /** By the name of the archive, so that mechanisms are loaded and compiled once. */
  private static final Map<String, Work.Task<?>> PREPARED = new HashMap<>();

  private final Work<R> work;
  private final String archive;

  ExecutorSide(Work<R> work, String archive) {
    this.work = work;
    this.archive = archive;
  }

  @Override
  public Outcome<R> apply(Iterator<List<Parcel>> partition) {
    TaskContext context = TaskContext.get();
    try (Scratch scratch = Scratch.create()) {
      for (Parcel parcel : partition.next()) {
        parcel.saveAs(scratch.path().resolve(parcel.name()));
      }
      R value = task().run(context.partitionId(), threads(context), scratch.path());
      return new Outcome<>(value, Parcel.allIn(scratch.path()), null);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (RuntimeException | StackOverflowError | LinkageError fault) {
      // Another executor may have a better disk, and a task that Spark killed has no result.
      if (isOfTheDisk(fault) || context.isInterrupted()) {
        throw fault;
      }
      return Outcome.failed(fault);
    }
  }

  @SuppressWarnings("deprecation") // Threads come in whole numbers, unlike shares of a core.
  private static int threads(TaskContext context) {
    return Math.max(1, context.cpus());
  }

  private static boolean isOfTheDisk(Throwable fault) {
    return fault instanceof UncheckedIOException || fault instanceof CheckpointException;
  }

  @SuppressWarnings("unchecked") // An archive belongs to one work.
  private Work.Task<R> task() throws IOException {
    synchronized (PREPARED) {
      Work.Task<?> task = PREPARED.get(archive);
      if (task == null) {
        Path folder = Files.createTempDirectory(Path.of(SparkFiles.getRootDirectory()), "model");
        task = work.prepare(Path.of(SparkFiles.get(archive)), folder);
        PREPARED.put(archive, task);
      }
      return (Work.Task<R>) task;
    }
  }
}
