package org.dualcable.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.dualcable.cli.Main;

/** One command in a process of its own, through spark-submit or as the local launcher runs it. */
final class Submission implements AutoCloseable {
  record Ending(int code, String out, String err) {}

  static final String JAR = System.getProperty("dualcable.jar");

  /** Reached only by a process that hangs. */
  private static final long PATIENCE_MINUTES = 10;

  private static final String QUICK = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1";

  final Path work;
  private final Process process;

  private Submission(Path from, Path work, List<String> launcher, List<String> args)
      throws IOException {
    this.work = work;
    List<String> command = new ArrayList<>(launcher);
    command.addAll(args);
    ProcessBuilder builder = new ProcessBuilder(command).directory(from.toFile());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().put("SPARK_LOCAL_HOSTNAME", "127.0.0.1");
    builder.environment().put("SPARK_LOCAL_DIRS", work.toString());
    builder.redirectOutput(work.resolve("out").toFile());
    process = builder.redirectError(work.resolve("err").toFile()).start();
  }

  /** The local command, on the libraries as they are before shading. */
  static Ending local(Path from, List<String> args) throws IOException, InterruptedException {
    List<String> launcher =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--add-modules=jdk.incubator.vector",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName());
    try (Submission local =
        new Submission(from, Files.createTempDirectory(from, "local"), launcher, args)) {
      return local.await();
    }
  }

  /** Starts a command whose executors cannot see the folder {@code project} in {@code from}. */
  static Submission toSpark(Path from, List<String> args, String executorFlags) throws IOException {
    Path work = Files.createTempDirectory(from, "spark");
    List<String> launcher = new ArrayList<>();
    launcher.add(System.getenv("SPARK_HOME") + "/bin/spark-submit");
    launcher.addAll(List.of("--master", LoopbackCluster.MASTER));
    launcher.addAll(List.of("--driver-class-path", System.getProperty("dualcable.testClasses")));
    launcher.addAll(List.of("--driver-java-options", QUICK));
    for (String setting :
        List.of(
            "spark.ui.enabled=false",
            "spark.driver.host=127.0.0.1",
            "spark.driver.bindAddress=127.0.0.1",
            "spark.executor.extraJavaOptions=%s -Djava.io.tmpdir=%s %s"
                .formatted(QUICK, work, executorFlags),
            LoopbackCluster.HIDE + "=" + from.resolve("project"),
            LoopbackCluster.WORK + "=" + work)) {
      launcher.addAll(List.of("--conf", setting.strip()));
    }
    launcher.add(JAR);
    return new Submission(from, work, launcher, args);
  }

  /** Waits until an executor puts its process id in a file, and kills it. */
  void killExecutorNamedIn(Path file) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(PATIENCE_MINUTES);
    while (!Files.exists(file) || Files.size(file) == 0) {
      if (process.waitFor(50, TimeUnit.MILLISECONDS) || System.nanoTime() - deadline > 0) {
        throw new AssertionError("no executor stalled: " + Files.readString(work.resolve("err")));
      }
    }
    long id = Long.parseLong(Files.readString(file));
    process
        .descendants()
        .filter(each -> each.pid() == id)
        .findAny()
        .orElseThrow()
        .destroyForcibly();
  }

  Ending await() throws IOException, InterruptedException {
    boolean ended = process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES);
    String err = Files.readString(work.resolve("err"));
    if (!ended) {
      throw new AssertionError("the command hangs: " + err);
    }
    return new Ending(process.exitValue(), Files.readString(work.resolve("out")), err);
  }

  boolean startedExecutors() {
    return Files.exists(work.resolve("executor-1"));
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
  }
}
