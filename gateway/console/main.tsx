import { render } from 'preact';
import './styles/base.css';

render(<h1>hushgate</h1>, document.getElementById('app') as HTMLElement);
