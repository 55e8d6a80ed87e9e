/** {@code dualcable export}. */
package org.dualcable.cli.internal.export;
