/** What a terminal shows and sends: tables, progress and Ctrl-C. */
package org.dualcable.cli.internal.terminal;
