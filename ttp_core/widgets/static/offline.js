// The Stepper in a saved page: every frame is already here.

const { run, frames } = JSON.parse(document.getElementById("run").textContent);
const stepper = createStepper(document.body, run, {
  request: (index) => queueMicrotask(() => stepper.receive(index, frames[index])),
});

if (window.frameElement) {
  document.body.style.margin = 0;
  new ResizeObserver(() => (frameElement.style.height = `${document.body.offsetHeight + 2}px`)).observe(document.body);
} else {
  stepper.focus();
}
