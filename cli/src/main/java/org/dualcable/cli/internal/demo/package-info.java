/** {@code dualcable demo}. Start at {@code DemoCommand}. */
package org.dualcable.cli.internal.demo;
