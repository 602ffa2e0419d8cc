package io.nacre.wire.host;

/** What carries the frames of the connections that a process opens. A daemon accepts both. */
public enum Transport {
    AERON,
    TCP
}
