<!-- A Panel of parts.py. -->
<template>
  <section :id="panel.id" class="panel" :class="panel.width">
    <h2>{{ panel.title }} <span v-if="panel.figure" class="figure">{{ panel.figure }}</span></h2>
    <p v-if="panel.detail" class="note detail">{{ panel.detail }}</p>
    <div v-if="panel.controls && panel.controls.length" class="choices">
      <auction-control
        v-for="control in panel.controls"
        :key="control.key"
        :control="control"
        :changes="changes"
        @change="(key, values) => $emit('change', key, values)"
      ></auction-control>
    </div>
    <div v-if="panel.charts" class="charts">
      <auction-chart v-for="(chart, index) in panel.charts" :key="index" :chart="chart"></auction-chart>
    </div>
    <div v-if="panel.charts" class="legend">
      <span v-for="series in legend" :key="series.name">
        <i :class="series.mark" :style="{ color: series.colour }"></i>{{ series.name }}
      </span>
    </div>
    <div v-for="(table, index) in panel.tables" :key="index" class="listing" :style="{ maxWidth: 180 * table.headings.length + 'px' }">
      <table>
        <caption v-if="table.caption">{{ table.caption }}</caption>
        <tr><th v-for="(heading, column) in table.headings" :class="kind(table, column)">{{ heading }}</th></tr>
        <tr v-for="(row, place) in table.rows" :class="{ marked: isMarked(table, place), continued: !row[0] }">
          <td
            v-for="(cell, column) in row"
            v-if="column || cell"
            :class="kind(table, column)"
            :rowspan="column ? 1 : rowsSpanned(table, place)"
          ><span v-for="item in [cell].flat()">{{ item }}</span></td>
        </tr>
      </table>
    </div>
    <p class="note">{{ panel.note }}</p>
  </section>
</template>

<script>
module.exports = {
  props: ["panel", "changes"],
  computed: {
    // A panel's charts share their series.
    legend() {
      return this.panel.charts[0].series.filter((series) => series.name);
    },
  },
  methods: {
    kind(table, column) {
      return table.numeric.includes(table.headings[column]) ? "numeric" : "";
    },
    rowsSpanned({ rows }, first) {
      let end = first + 1;
      while (end < rows.length && !rows[end][0]) end += 1;
      return end - first;
    },
    isMarked(table, place) {
      return (table.marked || []).includes(place);
    },
  },
};
</script>

<style id="auction-panel">
.dashboard .panel { min-width: 0; padding-top: 8px; border-top: 1px solid #ddd; }
.dashboard .third { flex: 1 1 max(230px, 30%); }
.dashboard .half { flex: 1 1 max(440px, 45%); }
.dashboard .full { flex: 1 1 100%; }
.dashboard h2 { font-size: 16px; }
.dashboard .figure { margin-left: 4px; font-size: 22px; line-height: 1.2; font-weight: 500;
  color: #0072b2; white-space: nowrap; }
.dashboard .choices { display: flex; flex-wrap: wrap; gap: 4px 16px; margin: 4px 0 8px; }
.dashboard .choices div.control { width: 190px; }
.dashboard .charts { display: grid; gap: 4px 24px;
  grid-template-columns: repeat(auto-fit, minmax(min(225px, 100%), 1fr)); }
.dashboard .legend { display: flex; flex-wrap: wrap; gap: 0 16px; font-size: 14px;
  overflow-wrap: anywhere; }
.dashboard .legend i { display: inline-block; width: 18px; margin-right: 6px;
  border-top: 2px solid; vertical-align: middle; }
.dashboard .legend .dashes { border-top-style: dashed; }
.dashboard .legend .cells { width: 12px; border-top-width: 12px; }
.dashboard .legend i.discs, .dashboard .legend i.dots:not(.joined) { width: 8px; border: 4px solid;
  border-radius: 50%; }
.dashboard .legend .triangles { width: 0; border: solid transparent; border-width: 0 5px 10px;
  border-bottom-color: currentColor; }
.dashboard .listing { max-height: 560px; margin-bottom: 8px; overflow: auto; }
@media (max-width: 600px) { .dashboard .listing { max-height: none; } }
.dashboard table { width: 100%; border-collapse: collapse; font-size: 14px; }
.dashboard caption { text-align: left; font-weight: 500; }
.dashboard th { position: sticky; top: 0; background: white; }
.dashboard th, .dashboard td { padding: 2px 6px; text-align: left; vertical-align: top;
  overflow-wrap: break-word; max-width: 280px; }
.dashboard tr:not(.continued) td { border-top: 1px solid #e4e4e4; }
.dashboard td span { display: inline-block; max-width: 100%; }
.dashboard td span:not(:last-child) { margin-right: 12px; }
.dashboard .numeric { text-align: right; font-variant-numeric: tabular-nums; }
.dashboard .numeric + :not(.numeric) { width: 45%; padding-left: 14px; }
.dashboard .marked td:nth-last-child(-n + 2) { background: #e0f3ec; font-weight: 500; }
</style>
