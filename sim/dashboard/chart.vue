<!-- A Chart of parts.py, drawn by the ECharts that solara-assets ships. -->
<template>
  <figure class="chart">
    <figcaption v-if="chart.title">{{ chart.title }}</figcaption>
    <div ref="plot" class="plot" :style="{ height: height + 'px' }"></div>
  </figure>
</template>

<script>
module.exports = {
  props: ["chart"],
  computed: {
    height() {
      const { rows } = this.chart;
      return rows ? Math.min(20 * rows.length + 60, 400) : 170;
    },
    margins() {
      const longest = Math.max(0, ...(this.chart.rows || []).map((name) => name.length));
      return { left: Math.min(Math.max(8 * longest + 12, 52), 140), right: 16, top: 10, bottom: 40 };
    },
  },
  mounted() {
    requirejs([`${solara.cdn}/echarts@5.4.0/dist/echarts.min.js`], (echarts) => {
      if (!this.$refs.plot) return;
      this.plot = echarts.init(this.$refs.plot);
      // It also reports the first size, and so makes the first drawing.
      this.sizes = new ResizeObserver(([{ contentRect }]) => {
        this.plot.resize({ width: contentRect.width, height: contentRect.height });
        this.draw();
      });
      this.sizes.observe(this.$refs.plot);
    });
  },
  beforeDestroy() {
    this.sizes?.disconnect();
    this.plot?.dispose();
  },
  watch: {
    chart() {
      if (this.plot) this.draw();
    },
  },
  methods: {
    draw() {
      const { rows, series } = this.chart;
      const option = {
        animation: false,
        textStyle: { fontFamily: "Roboto, sans-serif" },
        grid: this.margins,
        xAxis: this.xAxis(),
        yAxis: rows ? this.rowAxis() : this.valueAxis(),
        tooltip: { trigger: rows ? "item" : "axis", confine: true, formatter: this.tooltip },
        series: series.flatMap(this.layers),
      };
      // Updating in place is quicker, but would leave behind the parts that have gone.
      const parts = JSON.stringify(option.series.map((each) => [each.id, each.type, each.symbol]));
      this.plot.setOption(option, { notMerge: parts !== this.parts });
      this.parts = parts;
    },
    xAxis() {
      const { x_label, x_range, whole_x } = this.chart;
      return {
        name: x_label,
        nameLocation: "middle",
        nameGap: 24,
        nameTextStyle: { fontSize: 13, color: "#333" },
        min: x_range[0],
        max: x_range[1],
        minInterval: whole_x ? 1 : 0,
        splitNumber: 4,
        splitLine: { show: false },
        axisLine: { onZero: false },
        axisTick: { show: false },
        axisLabel: {
          fontSize: 13,
          color: "#333",
          hideOverlap: true,
          showMaxLabel: !whole_x && String(x_range[1]).length < 4, // a longer one is clipped
          formatter: (x) => (whole_x && (x < 1 || x % 1) ? "" : this.number(x, 6)),
        },
      };
    },
    valueAxis() {
      const style = this.chart.y_style;
      const formatter = (y) => (style === "percent" ? this.number(100 * y, 6) + "%" : this.number(y, 6));
      return {
        scale: style !== "from zero",
        max: style === "percent" ? 1 : null,
        splitNumber: 4,
        axisLine: { show: false },
        axisTick: { show: false },
        axisLabel: { fontSize: 13, color: "#333", formatter },
      };
    },
    rowAxis() {
      const { rows } = this.chart;
      const width = this.margins.left - 10;
      const interval = Math.ceil((15 * rows.length) / (this.height - 50)) - 1;
      return {
        type: "category",
        data: rows,
        inverse: true,
        axisLine: { show: false },
        axisTick: { show: false },
        axisLabel: { fontSize: 13, color: "#333", width, overflow: "truncate", interval },
      };
    },
    cellSize() {
      const { rows, x_range, cell_width } = this.chart;
      const { left, right, top, bottom } = this.margins;
      const width = ((this.plot.getWidth() - left - right) * cell_width) / (x_range[1] - x_range[0]);
      const height = (this.plot.getHeight() - top - bottom) / rows.length;
      return [width > 8 ? width - 1 : width + 0.3, height > 8 ? height - 2 : height];
    },
    // The ECharts series for one of ours. The tooltip finds ours again by `id`.
    layers(series, index) {
      const { mark, colour, x, y, spread } = series;
      if (!x.length) return []; // ECharts fails on empty cells
      const points = (at) => x.map((each, i) => [each, at(i)]);
      const plain = { progressive: 0, emphasis: { disabled: true }, color: colour };
      const line = { ...plain, type: "line", symbol: "circle", showSymbol: false, symbolSize: 6 };
      const dots = { ...plain, type: "scatter", symbol: "circle", itemStyle: { opacity: 1 } };
      const asOneShape = { large: true, largeThreshold: 0 };
      const looks = {
        line: () => ({ ...line, z: 4, showSymbol: x.length === 1, lineStyle: { width: 1.5 } }),
        dashes: () => ({ ...line, showSymbol: x.length === 1, lineStyle: { width: 1.5, type: "dashed" } }),
        steps: () => ({ ...line, step: "end", lineStyle: { width: index ? 1 : 2.5 } }),
        "joined dots": () => ({ ...line, z: 5, showSymbol: true }),
        dots: () => ({ ...dots, ...asOneShape, z: 5, symbolSize: x.length > 60 ? 3 : 6 }),
        discs: () => ({ ...dots, symbolSize: x.length > 60 ? 4 : 8 }),
        triangles: () => ({ ...dots, symbol: "triangle", symbolSize: x.length > 60 ? 6 : 10 }),
        cells: () => ({ ...dots, ...asOneShape, symbol: "rect", symbolSize: this.cellSize() }),
      };
      const own = { ...looks[mark](), id: `${index}:${mark}`, data: points((i) => y[i]) };
      if (!spread) return [own];
      // Out along the top and back along the bottom, since stacking fails on two value axes.
      const outline = [...points((i) => y[i] + spread[i]), ...points((i) => y[i] - spread[i]).reverse()];
      const band = { ...line, symbol: "none", lineStyle: { width: 0 }, areaStyle: { opacity: 0.25 } };
      return [{ ...band, id: "band", data: outline, tooltip: { show: false } }, own];
    },
    // An element with plain text, since ECharts would read a string as HTML.
    tooltip(hovered) {
      const { series, rows, x_label } = this.chart;
      const lines = [hovered].flat().flatMap(({ seriesId, dataIndex: i }) => {
        const own = series[parseInt(seriesId)];
        const name = rows ? rows[own.y[i]] : own.name;
        return [`${x_label} ${this.number(own.x[i], 8)}`, `${name}: ${own.texts[i]}`];
      });
      const box = document.createElement("div");
      box.className = "reading";
      box.textContent = [...new Set(lines)].join("\n");
      return box;
    },
    // For the axes, whose ticks ECharts picks. Every other number comes as text.
    number(value, digits) {
      const size = Math.abs(value);
      const rounded = size >= 10 ** (digits - 1) ? Math.round(value) : Number(value.toPrecision(digits));
      return size < 1000 ? String(rounded) : rounded.toLocaleString("en", { maximumFractionDigits: 8 });
    },
  },
};
</script>

<style id="auction-chart">
.dashboard .chart { min-width: 0; margin: 0; }
.dashboard figcaption { font-size: 14px; text-align: center; overflow: hidden;
  text-overflow: ellipsis; white-space: nowrap; }
.dashboard .plot { overflow: hidden; }
.dashboard .reading { max-width: 240px; white-space: pre-wrap; overflow-wrap: anywhere;
  color: #1a1a1a; }
</style>
