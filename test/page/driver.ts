import { expect } from 'vitest';

/** A user at the page. Every console error and uncaught exception is kept, and fails the test at `close`. */
export class Driver {
  errors = [];

  static async open(browser, url, prepare = async (_page) => {}) {
    const driver = new Driver();
    const page = await browser.newPage();
    driver.page = page;
    page.setDefaultTimeout(100_000);
    page.on('console', (message) => message.type() === 'error' && driver.errors.push(message.text()));
    page.on('pageerror', (error) => driver.errors.push(error.message));
    await page.setViewport({ width: 1280, height: 800 });
    await prepare(page);
    await page.goto(url);
    await driver.checked();
    return driver;
  }

  async close() {
    await this.page.close();
    expect(this.errors).toEqual([]);
  }

  text(selector) {
    return this.page.$eval(selector, (element) => element.value || element.textContent);
  }

  /** The editor draws only the lines in view, so the job is read as the user would copy it. */
  async job() {
    await this.#selectJob();
    return this.page.$eval('#job-text', (editor) => {
      const clipboardData = new DataTransfer();
      editor.dispatchEvent(new ClipboardEvent('copy', { clipboardData, bubbles: true, cancelable: true }));
      return clipboardData.getData('text/plain');
    });
  }

  async withControl(key) {
    await this.page.keyboard.down('Control');
    await this.page.keyboard.press(key);
    await this.page.keyboard.up('Control');
  }

  async #selectJob() {
    await this.page.bringToFront();
    await this.page.focus('#job-text');
    await this.withControl('a');
  }

  count(selector) {
    return this.page.$$eval(selector, (elements) => elements.length);
  }

  /** Polls on a timer: a page that is not in front gets no frames. */
  until(selector, pattern = /^/) {
    const matches = (selector, source) => {
      const element = document.querySelector(selector);
      return element !== null && new RegExp(source).test(element.value || element.textContent);
    };
    return this.page.waitForFunction(matches, { polling: 30 }, selector, pattern.source);
  }

  checked() {
    return this.until('#plan[aria-busy=false]');
  }

  /** Pastes a job over the one in the editor. */
  async write(job) {
    const paste = (editor, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', text);
      editor.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    };
    await this.#selectJob();
    return this.page.$eval('#job-text', paste, typeof job === 'string' ? job : JSON.stringify(job, null, 1));
  }

  /** Drops files, given as text or bytes by name, on the page. */
  drop(files) {
    return this.page.evaluate(
      (files) => {
        const dataTransfer = new DataTransfer();
        for (const [name, bytes] of files) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      Object.entries(files).map(([name, data]) => [name, [...Buffer.from(data)]]),
    );
  }

  async run() {
    await this.page.click('#run');
    await this.until('#run:enabled');
  }

  /** The bytes of the file that a button offers. */
  async download(selector) {
    const base64 = await this.page.$eval(selector, async (button) => {
      const { click } = HTMLAnchorElement.prototype;
      const address = await new Promise((resolve) => {
        HTMLAnchorElement.prototype.click = function () {
          resolve(this.href);
        };
        button.click();
      });
      HTMLAnchorElement.prototype.click = click;
      const bytes = new Uint8Array(await (await fetch(address)).arrayBuffer());
      return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
    });
    return Buffer.from(base64, 'base64');
  }

  async result() {
    return JSON.parse(await this.download('#save-json'));
  }
}
