// The Stepper in a saved page: every frame is already here.

const stepper = createStepper(document.body, exported.run, {
  request: (index) => queueMicrotask(() => stepper.receive(index, exported.frames[index])),
});
standInPage(stepper);
