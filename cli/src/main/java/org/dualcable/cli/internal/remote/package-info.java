/**
 * {@code run} and {@code fit} as tasks for a {@code TaskScheduler}. A {@code PackedCommand} takes
 * the command line and its files to the executors.
 */
package org.dualcable.cli.internal.remote;
