package org.dualcable.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.dualcable.cli.TaskScheduler;
import org.dualcable.cli.TaskScheduler.Job;
import scala.reflect.ClassTag;
import scala.runtime.BoxedUnit;

/** The driver's side of a command's one job, from the start of Spark to its end. */
public final class SparkScheduler implements TaskScheduler {
  private static final String VECTORS = "--add-modules=jdk.incubator.vector";
  private static final String EXECUTOR_FLAGS = "spark.executor.extraJavaOptions";

  private final String mainClass;

  /** Takes the name of the class that {@code spark-submit} started. */
  public SparkScheduler(String mainClass) {
    this.mainClass = mainClass;
  }

  @Override
  public <R> List<R> run(Job<R> job) {
    ResultCollector<R> results =
        new ResultCollector<>(job.taskNoun(), job.inputs().size(), job.outputs(), job.progress());
    try (TempFolder scratch = TempFolder.create()) {
      Path archive = scratch.path().resolve("model-" + UUID.randomUUID() + ".zip");
      job.archive().write(archive);
      List<List<CompressedFile>> inputs = new ArrayList<>();
      for (List<Path> files : job.inputs()) {
        inputs.add(CompressedFile.allOf(files));
      }
      submit(job, archive, inputs, results);
    } catch (IOException e) {
      throw new UncheckedIOException("the model's files cannot be packed: " + e.getMessage(), e);
    }
    return results.values();
  }

  private <R> void submit(
      Job<R> job, Path archive, List<List<CompressedFile>> inputs, ResultCollector<R> results) {
    try (JavaSparkContext spark = new JavaSparkContext(configuration(job.name()))) {
      spark.addFile(archive.toUri().toString());
      spark
          .sc()
          .runJob(
              spark.parallelize(inputs, inputs.size()).rdd(),
              new ExecutorTask<>(job.tasks(), String.valueOf(archive.getFileName())),
              (Object number, TaskResult<R> result) -> {
                if (results.accept((Integer) number, result)) {
                  // All that Spark has left to say is about the tasks that this stops.
                  spark.setLogLevel("OFF");
                  spark.cancelAllJobs();
                }
                return BoxedUnit.UNIT;
              },
              ClassTag.<TaskResult<R>>apply(TaskResult.class));
    } catch (Exception fault) { // Scala throws checked exceptions without declaring them.
      results.throwFailure();
      throw translate(fault);
    }
  }

  private SparkConf configuration(String name) {
    SparkConf conf = new SparkConf();
    // spark-submit names a job after its main class, unless it is given a name.
    if (conf.get("spark.app.name", "").equals(mainClass)) {
      conf.setAppName(name);
    }
    return conf.setIfMissing("spark.log.level", "WARN")
        // The limit is on the sum of all results, which the driver never holds at once.
        .setIfMissing("spark.driver.maxResultSize", "0")
        // Kryo cannot restore what a class writes for itself.
        .set("spark.serializer", "org.apache.spark.serializer.JavaSerializer")
        .set(EXECUTOR_FLAGS, (VECTORS + " " + conf.get(EXECUTOR_FLAGS, "")).strip());
  }

  private static RuntimeException translate(Exception fault) {
    if (fault instanceof InterruptedException) {
      return new CancellationException("the job was interrupted");
    }
    String reason = String.valueOf(fault.getMessage()).lines().findFirst().orElse("");
    return new UncheckedIOException(
        "Spark could not finish the job: " + reason, new IOException(fault));
  }
}
