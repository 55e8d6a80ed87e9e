package org.dualcable.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import scala.reflect.ClassTag;
import scala.runtime.BoxedUnit;

/** The driver's side of a command's one job, from the start of Spark to its end. */
final class SparkJob {
  private static final String VECTORS = "--add-modules=jdk.incubator.vector";
  private static final String EXECUTOR_FLAGS = "spark.executor.extraJavaOptions";

  private final String name;
  private final Shipment shipment;
  private final Collection<Path> read;

  /** A job with the name that Spark shows, for a command that has read these files. */
  SparkJob(String name, Shipment shipment, Collection<Path> read) {
    this.name = name;
    this.shipment = shipment;
    this.read = read;
  }

  /** Runs one task for each list of files, and returns their values in order. */
  <R> List<R> run(Work<R> work, List<List<Parcel>> inputs, Arrivals<R> arrivals) {
    try (Scratch scratch = Scratch.create()) {
      Path archive = scratch.path().resolve("model-" + UUID.randomUUID() + ".zip");
      shipment.pack(read, archive);
      submit(archive, work, inputs, arrivals);
    } catch (IOException e) {
      throw new UncheckedIOException("the model's files cannot be packed: " + e.getMessage(), e);
    }
    return arrivals.values();
  }

  private <R> void submit(
      Path archive, Work<R> work, List<List<Parcel>> inputs, Arrivals<R> arrivals) {
    try (JavaSparkContext spark = new JavaSparkContext(configuration())) {
      spark.addFile(archive.toUri().toString());
      spark
          .sc()
          .runJob(
              spark.parallelize(inputs, inputs.size()).rdd(),
              new ExecutorSide<>(work, String.valueOf(archive.getFileName())),
              (Object number, Outcome<R> outcome) -> {
                if (arrivals.accept((Integer) number, outcome)) {
                  // All that Spark has left to say is about the tasks that this stops.
                  spark.setLogLevel("OFF");
                  spark.cancelAllJobs();
                }
                return BoxedUnit.UNIT;
              },
              ClassTag.<Outcome<R>>apply(Outcome.class));
    } catch (Exception fault) { // Scala throws checked exceptions without declaring them.
      arrivals.throwFailure();
      throw translate(fault);
    }
  }

  private SparkConf configuration() {
    SparkConf conf = new SparkConf();
    // spark-submit names a job after its main class, unless it is given a name.
    if (conf.get("spark.app.name", "").equals(ClusterMain.class.getName())) {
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
