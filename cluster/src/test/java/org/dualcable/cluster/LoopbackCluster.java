package org.dualcable.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.launcher.JavaModuleOptions;
import org.apache.spark.scheduler.ExternalClusterManager;
import org.apache.spark.scheduler.SchedulerBackend;
import org.apache.spark.scheduler.TaskScheduler;
import org.apache.spark.scheduler.TaskSchedulerImpl;
import org.apache.spark.scheduler.cluster.CoarseGrainedSchedulerBackend;

/**
 * A cluster manager that starts two of Spark's executors as processes on the loopback address.
 * Spark's standalone one always serves web pages. While the executors live, the model's folder is
 * not where it was.
 */
public final class LoopbackCluster implements ExternalClusterManager {
  /** spark-submit lets through only the masters that begin as its own do. */
  static final String MASTER = "local-processes";

  static final String HIDE = "spark.loopback.hide";
  static final String WORK = "spark.loopback.work";

  @Override
  public boolean canCreate(String master) {
    return master.equals(MASTER);
  }

  @Override
  public TaskScheduler createTaskScheduler(SparkContext spark, String master) {
    return new TaskSchedulerImpl(spark);
  }

  @Override
  public SchedulerBackend createSchedulerBackend(
      SparkContext spark, String master, TaskScheduler scheduler) {
    return new Executors((TaskSchedulerImpl) scheduler, spark);
  }

  @Override
  public void initialize(TaskScheduler scheduler, SchedulerBackend backend) {
    ((TaskSchedulerImpl) scheduler).initialize(backend);
  }

  private static final class Executors extends CoarseGrainedSchedulerBackend {
    private final SparkConf settings;
    private final Path folder;
    private final Path hidden;
    private final List<Process> processes = new ArrayList<>();

    Executors(TaskSchedulerImpl scheduler, SparkContext spark) {
      super(scheduler, spark.env().rpcEnv());
      settings = spark.getConf();
      folder = Path.of(settings.get(HIDE));
      hidden = Path.of(folder + "-hidden");
    }

    @Override
    public void start() {
      super.start();
      try {
        Files.move(folder, hidden);
        processes.add(launch("1"));
        processes.add(launch("2"));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private Process launch(String id) throws IOException {
      Path work = Files.createDirectories(Path.of(settings.get(WORK), "executor-" + id));
      List<String> command = new ArrayList<>();
      command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
      // Without Spark's own flag for vectors, to see that the driver asks for them.
      command.addAll(List.of(JavaModuleOptions.defaultModuleOptions().split(" ")));
      command.removeIf(flag -> flag.contains("jdk.incubator.vector"));
      command.addAll(List.of(settings.get("spark.executor.extraJavaOptions").split(" ")));
      command.addAll(List.of("-cp", System.getenv("SPARK_HOME") + "/jars/*"));
      command.add("org.apache.spark.executor.CoarseGrainedExecutorBackend");
      String driver =
          "spark://CoarseGrainedScheduler@127.0.0.1:" + settings.get("spark.driver.port");
      command.addAll(List.of("--driver-url", driver, "--app-id", applicationId()));
      command.addAll(List.of("--hostname", "127.0.0.1", "--bind-address", "127.0.0.1"));
      command.addAll(List.of("--executor-id", id, "--cores", "1"));
      return new ProcessBuilder(command)
          .directory(work.toFile())
          .redirectErrorStream(true)
          .redirectOutput(work.resolve("log").toFile())
          .start();
    }

    @Override
    public void stop() {
      super.stop();
      processes.forEach(process -> process.destroyForcibly().onExit().join());
      try {
        Files.move(hidden, folder);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
