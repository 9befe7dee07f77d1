<!-- A Control of parts.py. -->
<template>
  <fieldset v-if="control.kind === 'ticks'" class="control">
    <legend>{{ control.label }}</legend>
    <label v-for="option in control.options" :key="option[0]">
      <input type="checkbox" :value="option[0]" v-model="values" @change="send" /> {{ option[1] }}
    </label>
  </fieldset>
  <div v-else class="control" :class="{ short: control.short }" :title="control.help">
    <label :for="id">{{ control.label }}</label>
    <select v-if="control.kind === 'select'" :id="id" v-model="values[0]" @change="send">
      <option v-for="option in control.options" :key="option[0]" :value="option[0]">{{ option[1] }}</option>
    </select>
    <input v-else :id="id" type="text" :placeholder="control.hint" v-model="values[0]" @input="typing = true" @change="send" />
    <p v-if="control.note" class="note">{{ control.note }}</p>
  </div>
</template>

<script>
module.exports = {
  props: ["control", "changes"],
  data() {
    return { values: [...this.control.values], typing: false };
  },
  computed: {
    id() {
      return "control-" + encodeURIComponent(this.control.key);
    },
    // What is being typed must outlast a step, so it is replaced only when this changes.
    accepted() {
      return JSON.stringify([this.control.key, this.control.values]);
    },
  },
  watch: {
    accepted() {
      this.values = [...this.control.values];
    },
    // An entry that was refused, or left blank, gives way to the value in force.
    changes() {
      if (!this.typing) this.values = [...this.control.values];
    },
  },
  methods: {
    send() {
      this.typing = false;
      this.$emit("change", this.control.key, [...this.values]);
    },
  },
};
</script>

<style id="auction-control">
.dashboard .control { min-width: 0; border: 0; }
.dashboard div.control label, .dashboard legend { display: block; font-size: 13px; color: #555;
  overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.dashboard fieldset.control { max-height: 110px; overflow-y: auto; }
.dashboard fieldset.control label { display: inline-block; margin: 6px 12px 0 0; }
.dashboard .control select, .dashboard .control input[type="text"] { width: 100%; height: 32px;
  padding: 0 6px; border: 1px solid #999; border-radius: 4px; background: white; }
.dashboard .control select { appearance: auto; }
.dashboard .control .note { font-size: 12px; }
</style>
