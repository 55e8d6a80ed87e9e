/**
 * The {@code dualcable} command: takes arguments, and gives result files and an exit code. Start at
 * {@code Main}, which lists the commands; each is one class named for it. {@code PythonBridge} is
 * the Python package's way in, and {@code TaskScheduler} the cluster module's.
 */
package org.dualcable.cli;
