/**
 * The three ways into the commands: {@code Main} for the shell, {@code PythonBridge} for the Python
 * package and {@code TaskScheduler} for the cluster module. Start at {@code Main}, which lists the
 * commands; each is a class named for it, under {@code internal}.
 */
package org.dualcable.cli;
