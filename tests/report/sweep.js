// Calls every chart's function for every choice that it reads, and gives what a reader should never meet.
() => {
  const faults = [];
  const options = (key) => {
    const control = controls.find((control) => control.name === key);
    return control?.options ? [...control.options].map((option) => option.value) : control ? ["0", "70"] : [""];
  };
  for (const figure of figures) {
    const read = new Set();
    const make = () => charts[figure.dataset.chart](choice(figure, read), 800);
    make();
    const vary = ([key, ...others]) =>
      key ? options(key).forEach((value) => ((chosen[key] = value), vary(others))) : check();
    const check = () => {
      const { title, note, traces, layout, table } = make();
      const words = JSON.stringify([
        title,
        note || "",
        table ?? "",
        traces?.map((trace) => trace.name) ?? "",
        layout?.annotations?.map((item) => item.text) ?? "",
      ]);
      const numbers = [...(traces ?? []).flatMap((trace) => [...trace.x, ...trace.y]), ...(layout?.xaxis.range ?? [])];
      const bad = /undefined|NaN|null|false|∞/.test(words) || /[a-z]_[a-z]/.test(title + note);
      if (bad || numbers.some((value) => value !== null && !Number.isFinite(value)) || (traces && !numbers.length))
        faults.push(`${figure.dataset.chart} ${JSON.stringify(chosen)} ${words.slice(0, 300)}`);
    };
    const before = { ...chosen };
    vary([...read]);
    chosen = before;
  }
  return faults.slice(0, 5);
};
