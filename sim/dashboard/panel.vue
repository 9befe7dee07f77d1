<!-- A Panel of parts.py. -->
<template>
  <section :id="panel.id" class="panel">
    <h2>{{ panel.title }}</h2>
    <div v-if="panel.controls" class="choices">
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
    <div v-for="(table, index) in panel.tables" :key="index" class="listing">
      <table>
        <caption v-if="table.caption">{{ table.caption }}</caption>
        <tr><th v-for="heading in table.headings">{{ heading }}</th></tr>
        <tr v-for="row in table.rows"><td v-for="cell in row">{{ cell }}</td></tr>
      </table>
    </div>
    <p v-if="panel.note" class="note">{{ panel.note }}</p>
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
};
</script>

<style id="auction-panel">
.dashboard .panel { padding-top: 8px; border-top: 1px solid #ddd; }
.dashboard h2 { font-size: 16px; }
.dashboard .choices { display: flex; flex-wrap: wrap; gap: 4px 16px; margin: 4px 0 8px; }
.dashboard .choices div.control { width: 190px; }
.dashboard .charts { display: grid; gap: 4px 24px;
  grid-template-columns: repeat(auto-fit, minmax(min(290px, 100%), 1fr)); }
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
.dashboard .listing { max-height: 320px; max-width: 640px; margin-bottom: 8px; overflow: auto; }
.dashboard table { width: 100%; border-collapse: collapse; font-size: 14px; }
.dashboard caption { text-align: left; font-weight: 500; }
.dashboard th, .dashboard td { padding: 2px 8px 2px 0; border-bottom: 1px solid #eee;
  text-align: left; overflow-wrap: anywhere; }
.dashboard th:last-child, .dashboard td:last-child { text-align: right; white-space: nowrap; }
</style>
