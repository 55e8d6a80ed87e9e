/** {@code dualcable run}. Start at {@code RunCommand}. */
package org.dualcable.cli.internal.run;
