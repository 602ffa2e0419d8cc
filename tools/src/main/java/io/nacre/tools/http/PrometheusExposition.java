package io.nacre.tools.http;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Stream;

/** The only class that names the Prometheus client, which is therefore not loaded before the first scrape. */
final class PrometheusExposition {
    private static final String PREFIX = "nacre_";

    private PrometheusExposition() {}

    static HttpContent of(MetricReadings... readings) {
        MetricSnapshots snapshots = new MetricSnapshots(Stream.of(readings)
                .flatMap(part -> part.families().stream())
                .map(family -> family.counts() ? counter(family) : gauge(family))
                .toList());
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(body, snapshots);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return HttpContent.of(PrometheusTextFormatWriter.CONTENT_TYPE, body.toByteArray());
    }

    private static MetricSnapshot counter(MetricReadings.Family family) {
        CounterSnapshot.Builder counter =
                CounterSnapshot.builder().name(PREFIX + family.name()).help(family.help());
        for (MetricReadings.Point point : family.points()) {
            counter.dataPoint(CounterDataPointSnapshot.builder()
                    .labels(labels(point))
                    .value(point.value())
                    .build());
        }
        return counter.build();
    }

    private static MetricSnapshot gauge(MetricReadings.Family family) {
        GaugeSnapshot.Builder gauge =
                GaugeSnapshot.builder().name(PREFIX + family.name()).help(family.help());
        for (MetricReadings.Point point : family.points()) {
            gauge.dataPoint(GaugeDataPointSnapshot.builder()
                    .labels(labels(point))
                    .value(point.value())
                    .build());
        }
        return gauge.build();
    }

    private static Labels labels(MetricReadings.Point point) {
        return Labels.of(point.labels().toArray(String[]::new));
    }
}
