/**
 * Runs a command's tasks on Apache Spark. It takes a job of numbered tasks from {@code run} or
 * {@code fit}, and gives their values in order and their files as they arrive.
 *
 * <p>Start at {@code SparkScheduler}, on the driver. {@code ExecutorTask} is what runs on an
 * executor, and {@code ResultCollector} takes what comes back.
 */
package org.dualcable.cluster;
