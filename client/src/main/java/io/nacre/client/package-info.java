/** The Java API of Nacre. Start at {@code NacreClient}. */
@NullMarked
package io.nacre.client;

import org.jspecify.annotations.NullMarked;
