<!-- The whole page. `frame` is a Frame of session.py. -->
<template>
  <div class="dashboard" :aria-busy="String(waiting > 0)">
    <aside>
      <div class="transport">
        <button :disabled="frame.is_over" @click="ask({ action: 'step' })">Step</button>
        <button :disabled="frame.is_over" @click="togglePlay">{{ playing ? "Pause" : "Play" }}</button>
        <button @click="reset">Reset</button>
        <auction-control :control="frame.stride" @change="changeView"></auction-control>
      </div>
      <details :open="startsWide">
        <summary>Settings</summary>
        <div class="settings">
          <auction-control
            v-for="control in frame.controls"
            :key="control.label"
            :control="control"
            :changes="frame.changes"
            @change="change"
          ></auction-control>
        </div>
      </details>
    </aside>
    <div v-if="frame.complaint && dismissed !== frame.serial" class="complaint">
      <p role="alert">{{ frame.complaint }}</p>
      <button aria-label="Dismiss" @click="dismissed = frame.serial">×</button>
    </div>
    <main>
      <header>
        <h1>{{ frame.name }} <span class="status">{{ frame.progress }}</span></h1>
        <p v-if="frame.description" class="description">{{ frame.description }}</p>
        <p v-for="(line, index) in frame.details" :key="index" class="note">{{ line }}</p>
      </header>
      <auction-panel
        v-for="panel in frame.panels"
        :key="panel.id"
        :panel="panel"
        :changes="frame.changes"
        @change="changeView"
      ></auction-panel>
    </main>
  </div>
</template>

<script>
module.exports = {
  data() {
    return { playing: false, waiting: 0, dismissed: 0, startsWide: window.innerWidth >= 600 };
  },
  computed: {
    frame() {
      // Vue does not watch what is frozen.
      const frame = JSON.parse(this.frame_json);
      frame.panels.forEach(Object.freeze);
      return Object.freeze(frame);
    },
  },
  watch: {
    frame(frame, before) {
      this.waiting = Math.max(this.waiting - (frame.serial - before.serial), 0);
      this.playing = this.playing && !frame.is_over;
      if (frame.changes !== before.changes) {
        history.replaceState(history.state, "", location.pathname + (frame.query && "?" + frame.query));
      }
      // Play asks for a step only once the last is drawn, so that steps never pile up.
      clearTimeout(this.timer);
      this.timer = setTimeout(this.playOn, 50);
    },
  },
  methods: {
    ask(request) {
      this.waiting += 1;
      this.request(request);
    },
    playOn() {
      if (this.playing && !this.waiting) this.ask({ action: "step" });
    },
    togglePlay() {
      this.playing = !this.playing;
      this.playOn();
    },
    reset() {
      this.playing = false;
      this.ask({ action: "reset" });
    },
    change(key, values) {
      if (key !== "bidder") this.playing = false; // a new market starts paused
      this.changeView(key, values);
    },
    changeView(key, values) {
      this.ask({ action: "change", key, values });
    },
  },
};
</script>

<style id="auction-page">
.dashboard { display: grid; gap: 12px 24px; padding: 16px; width: 100%; max-width: 1900px;
  margin: 0 auto; grid-template-columns: minmax(0, 1fr); font-size: 15px; color: #1a1a1a; }
.dashboard main { display: flex; flex-wrap: wrap; gap: 12px 24px; align-content: start; }
.dashboard header { flex: 1 1 100%; min-width: 0; }
.dashboard h1 { font-size: 22px; font-weight: 500; }
.dashboard .status { margin-left: 10px; font-size: 18px; font-weight: 400; white-space: nowrap; }
.dashboard[aria-busy="true"] .status { opacity: 0.4; transition: opacity 0.2s 0.4s; }
.dashboard .description { margin: 0 0 2px; }
.dashboard .note { margin: 2px 0; font-size: 13px; line-height: 1.4; color: #555; }
.dashboard h1, .dashboard h2, .dashboard p { overflow-wrap: anywhere; }
/* Fixed to the window, so that it is in view wherever the page or the sidebar is scrolled to. */
.dashboard .complaint { position: fixed; z-index: 10000000; left: 12px; right: 12px; bottom: 12px;
  display: flex; gap: 12px; max-width: 760px; margin: 0 auto; padding: 12px 8px 12px 16px;
  border: 1px solid #d55e00; border-left-width: 6px; border-radius: 4px; background: #fdf0e6;
  box-shadow: 0 4px 16px #0005; }
.dashboard .complaint p { flex: 1; margin: 0; max-height: 50vh; overflow-y: auto; }
.dashboard .complaint button { flex: 0 0 32px; height: 24px; color: inherit; background: none;
  font-size: 22px; line-height: 1; }
.dashboard .transport { display: flex; flex-wrap: wrap; gap: 8px; align-items: end; }
.dashboard button { flex: 0 0 68px; height: 36px; border-radius: 4px; color: white;
  background: #0072b2; font-weight: 500; }
.dashboard button:disabled { background: #aaa; }
.dashboard summary { margin: 10px 0 4px; cursor: pointer; font-weight: 500; }
.dashboard .settings { display: grid; gap: 4px 12px;
  grid-template-columns: repeat(auto-fill, minmax(165px, 1fr)); }
@media (min-width: 1100px) {
  .dashboard { grid-template-columns: 240px minmax(0, 1fr); }
  .dashboard aside { position: sticky; top: 16px; align-self: start; overflow-y: auto;
    max-height: calc(100vh - 32px); }
  .dashboard .complaint { top: 12px; bottom: auto; left: 280px; margin: 0; }
  .dashboard .transport button { flex-grow: 1; }
  .dashboard .settings { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  .dashboard .settings .control:not(.short) { grid-column: span 2; }
  .dashboard .transport .control { flex-basis: 100%; }
}
</style>
